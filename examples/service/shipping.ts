// Tests the service through its own port, with a database in memory, a virtual clock and the carrier's recorded answers.
import { once } from 'node:events';
import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { mockModule, onTestEnd, registerUnittest, spy } from 'difflogtest';
import type * as Db from './db.js';

const SETTINGS = { recordHttp: true, timers: 'virtual' } as const;

/** A fixture. Gives the function that asks the service to ship the order. */
async function serviceWith(order: Db.Order) {
  const orders = new Map([[order.id, order]]);
  mockModule<typeof Db>('./db.js', () => ({
    findOrder: async (id: string) => orders.get(id),
    saveOrder: spy('saveOrder', async (saved: Db.Order) => void orders.set(saved.id, saved)),
  }));
  const { server } = await import('./server.js');
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestEnd(() => server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;

  // Not with fetch, which gives up on an answer after five minutes, also on the virtual clock.
  return async () => {
    const asking = request(`http://127.0.0.1:${port}/orders/${order.id}/ship`, { method: 'POST', agent: false });
    const [response] = await once(asking.end(), 'response');
    return `${response.statusCode} ${await text(response)}`;
  };
}

export const paysForOneLabel = registerUnittest(
  {},
  SETTINGS,
)(async () => {
  const ship = await serviceWith({ id: 'a1', postcode: '1011', grams: 450 });
  return [await ship(), await ship()];
});

export const waitsForABusyCarrier = registerUnittest(
  {},
  SETTINGS,
)(async () => {
  const ship = await serviceWith({ id: 'b2', postcode: '9999', grams: 1200 });
  return ship();
});

export const savesNothingIfRefused = registerUnittest(
  {},
  SETTINGS,
)(async () => {
  const ship = await serviceWith({ id: 'c3', postcode: '1011', grams: 45_000 });
  return ship();
});
