/** Each kind of leak: a statement that changes something, and an expression that shows it without changing anything. */
export const LEAKS: Record<string, [change: string, probe: string]> = {
  ownModule: ['own.count++', 'own.count'],
  commonJsPackage: ['commonJs.count++', 'commonJs.count'],
  esmPackage: ['esm.count++', 'esm.count'],
  json: ['data.count++', 'data.count'],
  global: ['globalThis.leak = 1', 'globalThis.leak'],
  hiddenGlobal: [`Object.defineProperty(globalThis, 'hidden', { value: 1, configurable: true })`, 'globalThis.hidden'],
  fixedGlobal: [`Object.defineProperty(globalThis, 'fixed', { value: 1 })`, 'globalThis.fixed'],
  symbolGlobal: [`globalThis[Symbol.for('leak')] = 1`, `globalThis[Symbol.for('leak')]`],
  deletedGlobal: ['delete globalThis.escape', 'typeof escape'],
  symbolOnBuiltIn: [`Atomics[Symbol.for('leak')] = 1`, `Atomics[Symbol.for('leak')]`],
  deletedName: ['delete WeakRef.name', 'WeakRef.name'],
  replacedTag: [`delete Atomics[Symbol.toStringTag]; Atomics[Symbol.toStringTag] = 'x'`, '`${Atomics}`'],
  reassignedMethod: ['const { cbrt } = Math; delete Math.cbrt; Math.cbrt = cbrt', 'Object.keys(Math).length'],
  lazyGlobal: ['globalThis.TextEncoderStream = 1', 'typeof TextEncoderStream'],
  evaluatedVariable: [`(0, eval)('var evaluated = 1')`, 'typeof evaluated'],
  lexicalGlobal: [`require('vm').runInThisContext('let lexical = 1')`, 'typeof lexical'],
  fetch: ['globalThis.fetch = function fake() {}', 'fetch.name'],
  variable: [`process.env.LEAK = '1'`, 'process.env.LEAK'],
  deletedVariable: ['delete process.env.NO_COLOR', 'process.env.NO_COLOR'],
  wholeEnvironment: [`process.env = { ...process.env, WHOLE: '1' }`, 'process.env.WHOLE'],
  timeZone: [`process.env.TZ = 'Asia/Tokyo'`, 'new Date(0).getHours()'],
  folder: [`process.chdir('node_modules')`, 'path.basename(process.cwd())'],
  argv: [`process.argv.push('--leak')`, 'process.argv.length'],
  exitCode: ['process.exitCode = 3', 'process.exitCode'],
  platform: [`Object.defineProperty(process, 'arch', { value: 'leak' })`, `process.arch === 'leak'`],
  listener: [`process.on('leak', () => {})`, `process.listenerCount('leak')`],
  maxListeners: ['process.setMaxListeners(3)', 'process.getMaxListeners()'],
  input: [`await once(process.stdin.resume(), 'end')`, 'process.stdin.readableEnded'],
  corkedOutput: ['process.stdout.cork()', 'process.stdout.writableCorked'],
  destroyedOutput: ['process.stderr.destroy()', 'process.stderr.destroyed'],
  terminal: ['process.stdout.isTTY = true', 'process.stdout.isTTY'],
  objectPrototype: ['Object.prototype.polluted = 1', '({}).polluted'],
  arrayPrototype: ['Array.prototype.findLast = () => 0', '[1].findLast(Boolean)'],
  frozenPrototype: ['Object.freeze(WeakRef.prototype)', 'Object.isFrozen(WeakRef.prototype)'],
  iteratorPrototype: ['Object.getPrototypeOf([].values()).leak = 1', '[].values().leak'],
  classProperty: ['Promise.leak = 1', 'Promise.leak'],
  intl: ['Intl.NumberFormat.prototype.leak = 1', 'Intl.NumberFormat.prototype.leak'],
  traceLimit: ['Error.stackTraceLimit = 1', 'Error.stackTraceLimit'],
  clock: ['Date.now = () => 0', 'Date.now() === 0'],
  timers: ['globalThis.setTimeout = function fake() {}', 'setTimeout.name'],
  console: ['console.log = function fake() {}', 'console.log.name'],
  random: ['Math.random = () => 2', 'Math.random()'],
  fs: [`fs.existsSync = () => 'leak'`, `fs.existsSync('nothing')`],
  fsPromises: ['fs.promises.stat = 1', 'typeof fs.promises.stat'],
  namedImport: [`os.hostname = () => 'leak'; syncBuiltinESMExports()`, `hostname() === 'leak'`],
  inspectOptions: ['util.inspect.defaultOptions.depth = 9', 'util.inspect.defaultOptions.depth'],
  emitterDefault: ['EventEmitter.defaultMaxListeners = 2', 'EventEmitter.defaultMaxListeners'],
  streamDefault: ['stream.setDefaultHighWaterMark(true, 1)', 'stream.getDefaultHighWaterMark(true)'],
  agent: ['http.globalAgent.maxSockets = 1', 'http.globalAgent.maxSockets'],
  agentListener: [`http.globalAgent.on('leak', () => {})`, `http.globalAgent.listenerCount('leak')`],
  performanceMark: [`performance.mark('leak')`, `performance.getEntriesByName('leak').length`],
  channel: [`channels.subscribe('leak', () => {})`, `channels.hasSubscribers('leak')`],
  logger: ['logger.leak = 1', 'logger.leak'],
  interval: ['globalThis.ticks = 0; setInterval(() => (globalThis.ticks = 0), 1).unref()', 'globalThis.ticks'],
};

const STATE = 'export const state = { count: 0 };\n';
const PROBES = Object.entries(LEAKS).map(([name, [, probe]]) => `${name}: ${probe}`);

export const LEAK_FILES = {
  'own.js': STATE,
  'data.json': '{ "count": 0 }',
  'node_modules/counter-cjs/index.js': 'exports.count = 0;\n',
  'node_modules/counter-esm/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/counter-esm/index.js': STATE,
};

/** Each test logs every probe, so it shows whatever the test before it left. Then it makes its own change. */
export function leakingSuite(order: string[]): string {
  const tests = order.map((name) => {
    const [change, probe] = LEAKS[name] ?? ['', '0'];
    return `registerUnittest({}, { name: '${name}' })(async () => { await look(); ${change}; return ${probe}; });`;
  });
  return `import { getLogger, registerUnittest } from 'difflogtest';
import channels from 'node:diagnostics_channel';
import EventEmitter, { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import os, { hostname } from 'node:os';
import path from 'node:path';
import stream from 'node:stream';
import util from 'node:util';
import commonJs from 'counter-cjs';
import { state as esm } from 'counter-esm';
import data from './data.json';
import { state as own } from './own.js';
const require = createRequire(import.meta.url);
const logger = getLogger();
async function look() {
  await new Promise((done) => setTimeout(done, 3));
  logger.info({ ${PROBES.join(', ')} });
}
${tests.join('\n')}
`;
}
