import type * as Inspector from 'node:inspector';
import { nodeRequire } from '../../loader/own-files.js';

/** Loaded on demand: most runs have no use for it, and some builds of Node lack it. */
export const loadInspector = () => nodeRequire('node:inspector') as typeof Inspector;

/** A session with this thread's own inspector, which answers before `post` returns. */
export function openSession() {
  const session = new (loadInspector().Session)();
  session.connect();
  const post = session.post.bind(session);
  return {
    once: (event: string, listener: () => void) => void session.once(event, listener),
    ask(method: string, parameters: object = {}): unknown {
      const reply: { error?: Error | null; answer?: object } = {};
      post(method, parameters, (error, answer) => ([reply.error, reply.answer] = [error, answer]));
      if (reply.error) throw reply.error;
      return reply.answer;
    },
  };
}
