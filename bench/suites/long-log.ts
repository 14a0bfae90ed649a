import type { Suite } from './suite.js';

const LINE_BYTES = 100;
const MESSAGE_BYTES = LINE_BYTES - '[INFO] \n'.length;

/** One test that logs this many bytes, in lines that all differ. */
export function longLog(bytes: number): Suite {
  const body = `
  for (let line = 0; line < ${Math.ceil(bytes / LINE_BYTES)}; line++) {
    logger.info(\`Row \${line} gives \${(line * 7919) % 10007}:\`.padEnd(${MESSAGE_BYTES - 1}, ' more text') + '.');
  }
  return 'done';
`;
  return { modules: {}, testFiles: [{ path: 'cases/long', imports: '', tests: [{ name: 'long', body }] }] };
}
