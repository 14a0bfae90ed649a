// The versions of Node that test/nodes/package.json installs.
import { readFileSync } from 'node:fs';
import path from 'node:path';

const folder = path.resolve(import.meta.dirname, '..', 'test', 'nodes');
const { devDependencies } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));

/** Oldest first. */
export const NODES = Object.keys(devDependencies)
  .map((alias) => ({
    major: Number(alias.replace('node-', '')),
    execPath: path.join(folder, 'node_modules', alias, 'bin', process.platform === 'win32' ? 'node.exe' : 'node'),
  }))
  .sort((a, b) => a.major - b.major);
