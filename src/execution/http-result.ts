// What recorded HTTP changes in a test's result.
import { HAR_FILE, without } from '../model/recording.js';
import type { RawResult } from './protocol.js';

/** A stopped request fails the test, and no credential stays in anything that is stored or reported. */
export function afterHttp(raw: RawResult): RawResult {
  const { credentials = [], refusal } = raw;
  if (credentials.length === 0 && refusal === undefined) return raw;
  const hide = (text: string) => without(credentials, text);
  const ending: RawResult['ending'] =
    refusal === undefined || raw.ending.type === 'skipped'
      ? raw.ending
      : { type: 'failed', reason: 'unrecorded', error: refusal };
  return {
    ...raw,
    ending: ending.type === 'failed' ? { ...ending, error: hide(ending.error) } : ending,
    entries: raw.entries.map(hide),
    output: hide(raw.output),
    console: hide(raw.console),
    traces: raw.traces && hide(raw.traces),
    attachments: raw.attachments?.map((file) => ('text' in file ? { ...file, text: hide(file.text) } : file)),
  };
}

const TIME_FORMS: [RegExp, (text: string) => number][] = [
  [/\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)/g, Date.parse],
  [/\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?![\d.Z+-])/g, (text) => Date.parse(`${text}Z`)],
  [/\d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT/g, Date.parse],
  [/(?<!\d)\d{10}(?:\.\d+)?(?!\d)/g, (seconds) => Math.trunc(Number(seconds) * 1000)],
  [/(?<!\d)\d{13}(?!\d)/g, Number],
  // A MongoDB id starts with its time.
  [/\b[\da-f]{24}\b/g, (id) => parseInt(id.slice(0, 8), 16) * 1000],
];

/** The times in a test's recording. No rule may replace them in the run that records, since a replay would keep them. */
export function recordedTimes({ attachments }: RawResult): Set<number> | undefined {
  const har = attachments?.find(({ name }) => name === HAR_FILE);
  if (!har || !('base64' in har)) return undefined;
  const text = Buffer.from(har.base64, 'base64').toString();
  const times = TIME_FORMS.flatMap(([form, read]) => (text.match(form) ?? []).map((each) => read(each)));
  // Some forms of a time lack its milliseconds.
  return new Set(times.flatMap((time) => [time, time - (time % 1000)]));
}
