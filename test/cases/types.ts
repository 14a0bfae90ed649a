// Checked by the compiler alone.
import { combinations, registerUnittest, type Fixture } from '../../src/index.js';

registerUnittest({}, { cases: { a: 'x' } })((text) => text.toUpperCase());
registerUnittest({}, { args: [1], cases: ['x'] })((n: number, text: string) => text.repeat(n));
registerUnittest({}, { cases: () => Promise.resolve(combinations({ a: [1] })) })(({ a }) => a.toFixed());
registerUnittest({}, { fixtures: '*.md' })(({ text, bytes }) => text + bytes.toString('hex'));
registerUnittest({}, { fixtures: '*.md' })((fixture: Fixture) => fixture.name);
// @ts-expect-error: a case is no number
registerUnittest({}, { cases: { a: 'x' } })((n: number) => n);
// @ts-expect-error: a folder has no text
registerUnittest({}, { fixtures: '*/' })((fixture: Fixture) => fixture.text);
