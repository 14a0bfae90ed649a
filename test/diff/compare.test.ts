import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { sameLog } from '../../src/diff/compare.js';
import { differenceOf } from '../../src/diff/difference.js';
import { escapeText } from '../../src/log/escape.js';
import { print } from '../../src/log/printer.js';

const pairs = (text: string) => text.split(/ ; |\n/).map((pair) => pair.split(' | ') as [string, string]);

test('decimals may differ by either bound, wherever they are', () => {
  const close = `1 | 1.0000001 ; is -2.5. | is -2.5001. ; -1e-17 | 0 ; 6.02e+23 | 6.0201e+23 ; 12.5ms | 12.501ms
{"f1":0.5} | {"f1":0.5001} ; [1.5,2.5] | [1.5001,2.5001] ; +1e-12 | -1e-12 ; p = .5 | p = .5001`;
  const tolerance = { relative: 1e-3, absolute: 1e-9 };
  for (const [a, b] of pairs(close)) assert.ok(sameLog(a, b, { tolerance }), a);
  for (const [a, b] of pairs('1.5 | -1.5 ; 1.5e3 | 1.5e4 ; 1.5 | 1.51')) assert.ok(!sameLog(a, b, { tolerance }), a);
  assert.ok(sameLog('1', '1.1', { tolerance: { absolute: 0.1 } }));
  assert.ok(!sameLog('1.0', '1.00', { tolerance: 0 }));
});

test('no tolerance lets integers, versions, addresses, times or words differ', () => {
  const exact = `1.001,50 | 1.009,50 ; 1 | 2 ; 0 | -0 ; 3n | 4n ; 9007199254740992 | 9007199254740993 ; 1e+21 | 2e+21 ; 1.2.3 | 1.2.4
1.2.3 | 1.3.3 ; v1.2 | v1.3 ; 1.2-rc | 1.3-rc ; a@1.2 | a@1.3 ; HTTP/1.1 | HTTP/1.0 ; 10.0.0.1 | 10.0.0.2
12e3 | 12e4 ; 0x1.8p1 | 0x1.9p1 ; 14:30:22.123 | 14:30:22.124 ; T14:30:22.1 | T14:30:22.2 ; 15.01.2025 | 16.01.2025
a-1.5 | a-1.6 ; é1.5 | é1.6 ; 1.5.txt | 1.6.txt ; 1.5ms | 1.5s ; 1.5 | NaN ; 1.5 | 1.5e999 ; 1234567e-1234-a | 1234567e-1235-a`;
  for (const [a, b] of pairs(exact)) assert.ok(!sameLog(a, b, { tolerance: { absolute: 1e30 } }), a);
});

test('ignoreLineEndings ignores blanks at the ends of the lines of a string, and nothing else', () => {
  const same = (a: string, b: string) =>
    sameLog(escapeText(print(a)), escapeText(print(b)), { ignoreLineEndings: true });
  const line = fc.tuple(fc.constantFrom('', 'a', ' "b"'), fc.string({ unit: fc.constantFrom(' ', '\t', '\r') }));
  const property = fc.property(fc.array(line, { minLength: 2 }), (lines) =>
    same(lines.map(([text]) => text).join('\n'), lines.map((parts) => parts.join('')).join('\n')),
  );
  fc.assert(property, { seed: 5 });
  for (const other of ['a⟨20⟩\nb', ' a\nb', 'a\n\nb', 'a\nb\n']) assert.ok(!same('a\nb', other), other);
});

test('a diff leaves out lines within tolerance, also after an added line', () => {
  const { hunks, numbers } = differenceOf('1.5\n2.5\nx 7\n', '1.5001\n9.5\n2.5001\nx 7\n', { tolerance: 1e-3 });
  const changed = hunks.flatMap(({ lines }) => lines).filter(({ kind }) => kind !== 'context');
  assert.deepEqual([changed, numbers], [[{ kind: 'added', text: '9.5' }], undefined]);
  assert.match(
    differenceOf('1\n'.repeat(7), '3\n'.repeat(7), { tolerance: 1 }).numbers ?? '',
    /line 5: 1 became 3, 2 apart \(integers must be equal\)\n {2}and 2 more$/,
  );
});

test('comparing finishes on a megabyte of near numbers', () => {
  for (const unit of ['1', '1.', ' ', '1e-', '⟨20⟩']) {
    const text = unit.repeat(2 ** 20 / unit.length);
    const run = () => sameLog(`${text}a`, `${text}b`, { tolerance: 1, ignoreLineEndings: true });
    assert.equal(runInNewContext('run()', { run }, { timeout: 60_000 }), false);
  }
});

test('no tolerance lets a value be written another way', () => {
  const leeway = { tolerance: 0.1 };
  for (const [a, b] of pairs('$12.50 | $12.5 ; 12.00 | 12 ; 0.001 | 1e-3 ; +1.5 | 1.5 ; 0.00 | 0.0 ; 1e-7 | 1E-7')) {
    assert.match(differenceOf(a, b, leeway).numbers ?? '', /the same value written another way/, a);
    assert.ok(!sameLog(a, b, leeway), a);
  }
  for (const [a, b] of pairs('0.00 | -0.00 ; 12.50 | 12.51 ; 0.12345678901234567891 | 0.12345678901234567892')) {
    assert.ok(sameLog(a, b, leeway), a);
  }
});
