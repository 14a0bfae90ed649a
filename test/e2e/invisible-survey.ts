/** A module whose `survey()` describes every property of the globals and built-in modules, and whose `uses()` uses them. */
export const SURVEY = String.raw`
const util = require('node:util');

function describe(value) {
  if (Object(value) !== value) return typeof value;
  const traits = [typeof value, util.types.isProxy(value) && 'proxy', Object.isFrozen(value) && 'frozen'];
  if (typeof value === 'object') return [...traits, value.constructor?.name].filter(Boolean).join(' ');
  const isOwnClass = Object.hasOwn(value, 'prototype') && value.prototype?.constructor === value;
  const needsProxy = Symbol.toStringTag in value || Function.prototype.toString.call(value).endsWith('[native code] }');
  // A watched native or async function has to be a proxy to stay of its kind, and a new Node shows that.
  const shown = util.inspect(value, { depth: -1 }).replace(/^(?:Proxy\()+(.*?)\)+$/, needsProxy ? '$1' : '$&');
  return [...traits, value.name + '/' + value.length, isOwnClass && 'class', shown].filter(Boolean).join(' ');
}

exports.survey = (ids) => {
  const facts = {};
  function visit(path, object, depth) {
    for (const key of Reflect.ownKeys(object)) {
      const at = path + '.' + String(key);
      const { enumerable, configurable, writable, set } = Object.getOwnPropertyDescriptor(object, key);
      let value;
      try {
        value = object[key];
        facts[at] = describe(value) + (value instanceof Promise || Object(value) !== value || value === object[key] ? '' : ' changing');
      } catch (error) {
        facts[at] = 'throws ' + error.name;
      }
      facts[at] += ' ' + [enumerable && 'enumerable', configurable && 'configurable', (writable || set) && 'settable'].filter(Boolean);
      if (value instanceof Promise) value.catch(() => {});
      const isEntered = typeof key === 'string' && !/^(_|global$|globalThis$|process$|env$|moduleLoadList$|constructor$)/.test(key);
      const holdsMore = Object(value) === value && !Array.isArray(value) && (typeof value === 'object' || /^[A-Z]/.test(String(key)));
      if (isEntered && holdsMore && (depth > 0 || key === 'prototype')) visit(at, value, depth - 1);
      else if (typeof value === 'function' && value[util.promisify.custom]) facts[at] += ' promisified';
    }
  }
  Object.getOwnPropertyDescriptors(globalThis);
  visit('globalThis', globalThis, 1);
  for (const id of ids) visit(id, require('node:' + id), id === 'process' ? 0 : 1);
  return facts;
};

exports.uses = async () => {
  const { Worker, MessageChannel, receiveMessageOnPort } = require('node:worker_threads');
  const fs = require('node:fs');
  const { env } = process;
  const flags = process.allowedNodeEnvironmentFlags;
  const attempt = (use) => { try { return use(); } catch (error) { return error.name + ' ' + error.code; } };
  const depth = (n) => (n === 0 ? 0 : 1 + depth(n - 1));
  Object.assign(env, { SHOP_NUMBER: 7, SHOP_NOTHING: undefined });
  const loop = { env, map: new Map([[1, new Set([env])]]), date: new Date(0), held: new (class { env = env })() };
  loop.self = loop;
  const clone = structuredClone(loop);
  const { port1, port2 } = new MessageChannel();
  port1.postMessage([env]);
  const posted = receiveMessageOnPort(port2).message[0].SHOP_NUMBER;
  port1.close();
  const code = 'const t = require("node:worker_threads"); t.parentPort.postMessage(t.workerData.env.SHOP_NUMBER)';
  const worker = new Worker(code, { eval: true, workerData: { env } });
  const [[inWorker]] = await Promise.all(['message', 'exit'].map((name) => require('node:events').once(worker, name)));
  return {
    flags: [flags.has('--inspect'), flags.has('--none'), flags instanceof Set, flags === process.allowedNodeEnvironmentFlags],
    variables: [env.SHOP_NUMBER, env.SHOP_NOTHING, 'SHOP_NUMBER' in env, env.hasOwnProperty('SHOP_NONE'), String(env)],
    shown: [util.inspect(env) === util.inspect({ ...env }), util.types.isProxy(env), util.types.isProxy(new Proxy({}, {}))],
    refused: [() => Object.freeze(env), () => Object.defineProperty(env, 'A', { get() {} }), () => structuredClone([env, depth])].map(attempt),
    cloned: [structuredClone(env).SHOP_NUMBER, clone.self === clone, clone.map.get(1).has(clone.env), clone.date, clone.held.env.SHOP_NUMBER],
    sent: [posted, inWorker],
    recursion: [attempt(() => depth(25_000)), attempt(() => depth(5_000))],
    promisified: [await util.promisify(fs.exists)('.'), await util.promisify(setTimeout)(1, 'late'), typeof fs.realpath.native],
    instances: [new Date() instanceof Date, process instanceof require('node:events'), process.stdout instanceof require('node:stream')],
  };
};
`;
