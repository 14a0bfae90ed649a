// A Redis server of the caller's own, on a free loopback port.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function startRedis(flagsFor = (port: number) => ['--port', String(port)]) {
  if (!hasRedis) throw new Error('redis-server is not installed.');
  const port = await freePort();
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'difflogtest-redis-'));
  let child: ChildProcess | undefined;

  function start(): Promise<void> {
    const server = spawn('redis-server', ['--bind', '127.0.0.1', '--save', '', '--dir', folder, ...flagsFor(port)]);
    child = server;
    let output = '';
    return new Promise((resolve, reject) => {
      server.stdout.on('data', (chunk: Buffer) => /ready to accept/i.test((output += chunk.toString())) && resolve());
      server.on('exit', () => reject(new Error(`redis-server ended:\n${output}`)));
    });
  }

  async function kill(): Promise<void> {
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  await start();
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    start,
    kill,
    async close() {
      await kill();
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
