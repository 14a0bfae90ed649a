// What `--inspect-brk` does in a test's process.
import type { Runtime } from 'node:inspector';
import { loadInspector, openSession } from './inspector-session.js';

const HOST = '127.0.0.1';
const USUAL_PORT = 9229;
const HANDOVER = '__difflogtestDebugged';

/** Node prints the address, and why a port could not be used. */
export function waitForDebugger(): void {
  const inspector = loadInspector();
  if (inspector.url() === undefined) inspector.open(USUAL_PORT, HOST);
  if (inspector.url() === undefined) inspector.open(0, HOST);
  inspector.waitForDebugger();
}

/** Makes the next call of the function pause at its first statement. */
export function stopInside(fn: CallableFunction): void {
  const session = openSession();
  // The inspector reaches an object only through an expression.
  Reflect.set(globalThis, HANDOVER, fn);
  const { result } = session.ask('Runtime.evaluate', { expression: HANDOVER }) as Runtime.EvaluateReturnType;
  Reflect.deleteProperty(globalThis, HANDOVER);
  session.ask('Debugger.enable');
  session.ask('Debugger.setBreakpointOnFunctionCall', { objectId: result.objectId });
  // Otherwise this session would stop a second call too, and hold the pause after the user's debugger has left.
  session.once('Debugger.paused', () => session.ask('Debugger.disable'));
}
