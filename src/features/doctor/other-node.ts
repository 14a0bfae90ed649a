import path from 'node:path';
import { UserError } from '../../model/user-error.js';

/** The absolute path of the Node that `--node` names, once it has proved to be one that can run tests. */
export async function checkNode(written: string): Promise<string> {
  const { execa } = await import('execa');
  const file = path.resolve(written);
  const how = { cleanup: false, reject: false, stdin: 'ignore', timeout: 20_000 } as const;
  const { failed, stdout } = await execa(file, ['--version'], how);
  const [version, major, minor] = (!failed && /^v(\d+)\.(\d+)\.\d+\S*$/.exec(stdout)) || [];
  if (!version)
    throw new UserError(`--node names ${written}, which does not run as Node. Give the path of a node program.`);
  if (Number(major) < 20 || (Number(major) === 20 && Number(minor) < 19)) {
    throw new UserError(`--node names Node ${version}. Give one of version 20.19 or later.`);
  }
  return file;
}
