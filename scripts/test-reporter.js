// A mark for each test, then the failures in full, then node:test's own counts.
import path from 'node:path';
import { inspect } from 'node:util';

const MARKS_PER_LINE = 80;

function describeFailure({ name, file = '', details: { error } }) {
  return `\n✖ ${name} (${path.relative('.', file)})\n${inspect(error.cause ?? error).replace(/^/gm, '  ')}\n`;
}

export default async function* report(events) {
  const failures = [];
  const counts = [];
  let marks = 0;
  const mark = (sign) => (++marks % MARKS_PER_LINE === 0 ? `${sign}\n` : sign);

  for await (const { type, data } of events) {
    if (type === 'test:pass') {
      yield mark(data.skip ? 's' : '.');
    } else if (type === 'test:fail' && data.details.error.failureType !== 'subtestsFailed') {
      failures.push(describeFailure(data));
      yield mark('X');
    } else if (type === 'test:stdout' || type === 'test:stderr') {
      yield data.message;
    } else if (type === 'test:diagnostic') {
      counts.push(`ℹ ${data.message}\n`);
    }
  }
  yield ['\n', ...failures, '\n', ...counts].join('');
}
