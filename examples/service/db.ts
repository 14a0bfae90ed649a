// The database module. Like many, it connects as it loads, so the tests replace it.
import { readFile, writeFile } from 'node:fs/promises';

export interface Order {
  id: string;
  postcode: string;
  grams: number;
  tracking?: string;
  shippedAt?: Date;
}

const file = process.env.ORDERS_FILE ?? '';
if (!file) throw new Error('Set ORDERS_FILE to the JSON file that holds the orders.');
const orders = JSON.parse(await readFile(file, 'utf8')) as Record<string, Order>;

export async function findOrder(id: string): Promise<Order | undefined> {
  return Object.hasOwn(orders, id) ? orders[id] : undefined;
}

export async function saveOrder(order: Order): Promise<void> {
  orders[order.id] = order;
  await writeFile(file, JSON.stringify(orders));
}
