import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import type { Debugger } from 'node:inspector';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { generatedPositionFor, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { createProject, installedAt, type Project } from '../project.js';

type Socket = EventEmitter & { send(text: string): void; terminate(): void };
const WebSocket = createRequire(import.meta.filename)(installedAt('ws')) as new (url: string) => Socket;

const FILES = {
  'cart.ts': `import { registerUnittest } from 'difflogtest';

interface Item {
  price: number;
}
const usual = 'thread';

export const total = registerUnittest({}, { timeoutMinutes: 0.001, isolation: usual, serial: !!usual })(() => {
  const items: Item[] = [{ price: 2 }, { price: 3 }];
  const sum = items.reduce((all, { price }) => all + price, 0);
  return sum;
});

export class Cart {
  @registerUnittest({})
  async size(): Promise<number> {
    const size: number = await Promise.resolve(2);
    return size;
  }
}
`,
};

/** Starts the command, and attaches to the address that it prints. */
async function debug(t: TestContext, project: Project, id: string) {
  const child = project.start([id, '--inspect-brk']);
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (text: string) => (output += text));
  const address = await new Promise<string>((resolve, reject) => {
    child.stderr.on('data', (text: string) => {
      const found = /^Debugger listening on (ws:\/\/127\.0\.0\.1:\d+\/\S+)\r?\n/m.exec((output += text))?.[1];
      if (found) resolve(found);
    });
    void closed.then(() => reject(new Error(output)));
  });
  const socket = new WebSocket(address);
  t.after(() => socket.terminate());
  await once(socket, 'open');
  const events = new EventEmitter();
  socket.on('error', (error) => (output += String(error)));
  socket.on('message', (data: Buffer) => {
    const { method, params } = JSON.parse(data.toString()) as { method?: string; params?: unknown };
    if (method) events.emit(method, params);
  });
  const scripts = new Map<string, Debugger.ScriptParsedEventDataType>();
  events.on('Debugger.scriptParsed', (script: Debugger.ScriptParsedEventDataType) =>
    scripts.set(script.scriptId, script),
  );
  let count = 0;
  const send = (method: string, params = {}) => socket.send(JSON.stringify({ id: ++count, method, params }));
  send('Debugger.enable');

  async function pauseAfter(method: string) {
    send(method);
    const [{ callFrames }] = (await once(events, 'Debugger.paused')) as [Debugger.PausedEventDataType];
    const { scriptId, lineNumber, columnNumber = 0 } = (callFrames[0] as Debugger.CallFrame).location;
    const { url, sourceMapURL = '' } = scripts.get(scriptId) as Debugger.ScriptParsedEventDataType;
    const map = new TraceMap(Buffer.from(sourceMapURL.split(',')[1] ?? '', 'base64').toString());
    return { url, map, ...originalPositionFor(map, { line: lineNumber + 1, column: columnNumber }) };
  }
  const ended = () => closed.then(() => ({ exitCode: child.exitCode, output }));
  return { address, socket, send, pauseAfter, ended };
}

test(
  'a debugger stops at the first line of the test and at a breakpoint, past any timeout',
  { timeout: 90_000 },
  async (t) => {
    const project = createProject(t, FILES);
    const file = pathToFileURL(path.join(project.root, 'cart.ts')).href;
    const first = await debug(t, project, 'cart.ts:total');
    const start = await first.pauseAfter('Runtime.runIfWaitingForDebugger');
    assert.deepEqual([start.url, start.source, start.line], [file, file, 9]);

    await t.test('a second run takes another port, and goes on when its debugger leaves', async (t) => {
      const second = await debug(t, createProject(t, FILES), 'cart.ts:Cart.size');
      assert.notEqual(new URL(second.address).port, new URL(first.address).port);
      assert.equal((await second.pauseAfter('Runtime.runIfWaitingForDebugger')).line, 17);
      second.socket.terminate();
      assert.equal((await second.ended()).exitCode, 0);
    });

    await setTimeout(200);
    const { line } = generatedPositionFor(start.map, { source: file, line: 11, column: 2 });
    first.send('Debugger.setBreakpointByUrl', { url: file, lineNumber: Number(line) - 1 });
    assert.equal((await first.pauseAfter('Debugger.resume')).line, 11);
    first.send('Debugger.resume');
    const { exitCode, output } = await first.ended();
    assert.equal(exitCode, 0, output);
    assert.match(project.read('unittest_logs/cart/total.txt'), /\n5\n$/);
  },
);

test('--inspect-brk refuses a selection of several tests', async (t) => {
  const { exitCode, stderr, changed } = await createProject(t, FILES).run(['--inspect-brk']);
  assert.equal(exitCode, 2);
  assert.match(stderr, /stops in one test, and 2 are selected.*cart\.ts:total/);
  assert.deepEqual(changed, []);
});
