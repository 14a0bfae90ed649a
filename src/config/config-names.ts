/** The files that mark a folder as a project's root. */
export const CONFIG_FILE_NAMES: readonly string[] = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json'].map(
  (extension) => `difflogtest.config.${extension}`,
);
