import { test } from 'node:test';
import { regtest } from 'difflogtest/node-test';

test('due > date', (t) =>
  regtest(t, (out) => {
    out.write('any text');
    out.print(new Date(Date.UTC(2031, 2, 4)));
    out.capture(() => console.log('said'));
    return 'done';
  }));
