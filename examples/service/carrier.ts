// The client of a carrier's API, which charges for each label.
import { setTimeout as sleep } from 'node:timers/promises';
import { getLogger } from 'difflogtest';
import type { Order } from './db.js';

const API = 'http://127.0.0.1:4810';
const PAUSES_IN_MINUTES = [1, 5, 30];

/** Gives the tracking number. While the carrier is busy, it tries again. */
export async function buyLabel({ postcode, grams }: Order): Promise<string> {
  for (let attempt = 0; ; attempt++) {
    const response = await fetch(`${API}/v1/labels`, {
      method: 'POST',
      headers: { authorization: `Bearer ${process.env.CARRIER_API_KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify({ postcode, grams }),
      signal: AbortSignal.timeout(5000),
    });
    const answer = (await response.json()) as { tracking: string; error?: string };
    if (response.ok) return answer.tracking;
    const minutes = PAUSES_IN_MINUTES[attempt];
    if (response.status !== 503 || minutes === undefined) throw new Error(`The carrier says: ${answer.error}`);
    getLogger().warning(`The carrier is busy. Trying again in ${minutes} min.`);
    await sleep(minutes * 60_000);
  }
}
