import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import type { Layer } from '../../config/layer.js';
import { codeOf, messageOf, UserError } from '../../model/user-error.js';
import { warningLine } from '../../reporters/warning-line.js';
import type { Feature } from '../../run/feature.js';
import { Review } from './review.js';
import { routesOf } from './routes.js';

interface Address {
  host: string;
  port: number;
}

const OWN_HOST = '127.0.0.1';

const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host).toLowerCase();
const isEveryAddress = (host: string): boolean => host === '0.0.0.0' || host === '::';
const warn = (text: string) => process.stderr.write(`${warningLine(text)}\n`);

function hostNamesOf(host: string): Set<string> {
  const ofMachine = () => Object.values(networkInterfaces()).flatMap((all = []) => all.map(({ address }) => address));
  const others = isEveryAddress(host) ? [hostname(), ...ofMachine()] : [];
  return new Set([OWN_HOST, 'localhost', '::1', host, ...others].map(inUrl));
}

/** Gives the port that it got. */
async function listen(server: Server, { host, port }: Address): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    throw new UserError(
      codeOf(error) === 'EADDRINUSE'
        ? `Port ${port} on ${host} is already in use. Choose another with --port, or a free one with --port 0.`
        : `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Choose another --host or --port.`,
      { cause: error },
    );
  }
}

/** Serves the review page until the signal. */
export async function serve(
  flags: Layer,
  features: Feature[],
  address: Address,
  signal: AbortSignal,
  onListening = (url: string): void => void process.stdout.write(`Review page: ${url}\nPress Ctrl-C to stop.\n`),
): Promise<void> {
  const { host } = address;
  const token = randomBytes(24).toString('hex');
  const review = new Review(flags, features, signal);
  const routes = routesOf(review, { token, hostNames: hostNamesOf(host) });
  // The user's config and globalSetup run in this process, and must find Node's own Request and Response.
  const answer = getRequestListener(routes.fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void answer(request, response));
  const port = await listen(server, address);
  try {
    if (host !== OWN_HOST) {
      warn(
        `Listening on ${host}, not ${OWN_HOST}. Nothing is encrypted, and whoever reaches this port with the token ` +
          'can read logs, change baselines and run tests.',
      );
    }
    const url = `http://${inUrl(isEveryAddress(host) ? OWN_HOST : host)}:${port}/?token=${token}`;
    onListening(url);
    await review.overview().catch((error: unknown) => signal.aborted || warn(messageOf(error)));
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    server.close();
    server.closeAllConnections();
    await review.close();
  }
}
