// Stands for the carrier, and is needed only to record its answers again:
//   node --import tsx examples/service/carrier-sandbox.ts &
//   npm start -- examples/service --refresh-http -u
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

let busyCalls = 0;

function answerTo({ postcode, grams }: { postcode: string; grams: number }): [status: number, body: object] {
  if (grams > 30_000) return [422, { error: 'A parcel may weigh 30 kg at most' }];
  if (postcode === '9999' && ++busyCalls % 3 !== 0) return [503, { error: 'Busy' }];
  return [201, { tracking: `TR-${postcode}-${grams}`, cents: 395 + Math.ceil(grams / 10) }];
}

createServer(async (request, response) => {
  const [status, body] = answerTo((await json(request)) as Parameters<typeof answerTo>[0]);
  response.sendDate = false;
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}).listen(4810, '127.0.0.1');
