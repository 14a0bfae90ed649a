// The service: POST /orders/<id>/ship buys the order a label, once.
import { createServer } from 'node:http';
import { buyLabel } from './carrier.js';
import { findOrder, saveOrder } from './db.js';

async function ship(id: string): Promise<[status: number, body: object]> {
  const order = await findOrder(id);
  if (!order) return [404, { error: 'No such order' }];
  if (order.tracking) return [200, { tracking: order.tracking }];
  const tracking = await buyLabel(order);
  await saveOrder({ ...order, tracking, shippedAt: new Date() });
  return [201, { tracking }];
}

export const server = createServer(async ({ method, url = '' }, response) => {
  const id = method === 'POST' ? /^\/orders\/(\w+)\/ship$/.exec(url)?.[1] : undefined;
  const [status, body] = await ship(id ?? '').catch((error: Error) => [502, { error: error.message }] as const);
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});
