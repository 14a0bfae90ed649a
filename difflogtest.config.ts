import { defineConfig } from 'difflogtest';

export default defineConfig({
  // The runner's own code and tests mention registerUnittest without being tests of this kind.
  skipDirs: ['./bench', './dist', './scripts', './src', './test'],
});
