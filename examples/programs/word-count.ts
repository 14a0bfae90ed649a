import path from 'node:path';
import { command, registerUnittest, workspace } from 'difflogtest';

const tool = path.join(import.meta.dirname, 'word-count.awk');
const skip = process.platform === 'win32' && 'Windows has no awk';

export const countsWords = registerUnittest(
  {},
  { skip },
)(async () => {
  const cwd = workspace({ 'line.txt': 'To be or not to be\n', 'empty.txt': '' });
  await command('awk', ['-f', tool, 'line.txt'], { cwd });
  await command('awk', ['-f', tool, 'empty.txt'], { cwd });
});
