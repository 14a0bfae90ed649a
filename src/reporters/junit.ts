import { addTo } from '../model/add-to.js';
import { obsoleteAdvice } from './closing-text.js';
import { environmentNotes } from './environment-text.js';
import type { EndEvent, Reporter } from '../model/events.js';
import { callLabel } from './titles.js';
import { detailsOf, headline } from './failure-text.js';
import type { Output } from './output.js';
import { printableName } from './printable.js';
import type { TestReport } from '../model/report.js';

type Attributes = Record<string, string | number>;

interface Case {
  suite: string;
  attributes: Attributes;
  durationMs: number;
  result?: { tag: 'failure' | 'error' | 'skipped'; attributes: Attributes; text?: string };
}

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Also hides `::` and `##[`, which GitHub Actions would obey. */
function escape(text: string): string {
  return text.replace(/[&<>"]|:(?=:)|#(?=#\[)/g, (character) => NAMED[character] ?? `&#${character.charCodeAt(0)};`);
}

function element(tag: string, attributes: Attributes, content = ''): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escape(printableName(String(value)))}"`);
  return `<${tag}${pairs.join('')}${content ? `>${content}</${tag}>` : '/>'}`;
}

const nest = (depth: number, children: string[]) =>
  `${children.map((child) => `\n${'  '.repeat(depth + 1)}${child}`).join('')}\n${'  '.repeat(depth)}`;

const seconds = (ms: number) => (ms / 1000).toFixed(3);

function resultOf(test: TestReport, notes: string[]): Case['result'] {
  const { status, reason = status } = test;
  if (status === 'skipped') return { tag: 'skipped', attributes: { message: test.skipReason ?? reason } };
  if (status !== 'failed') return undefined;
  const tag = ['threw', 'load', 'timeout', 'crashed', 'limit', 'unawaited', 'unrecorded'].includes(reason)
    ? 'error'
    : 'failure';
  const text = [detailsOf(test), ...notes].filter(Boolean).join('\n\n');
  return { tag, attributes: { type: reason, message: headline(test) }, text };
}

function casesOf(event: EndEvent): Case[] {
  const { report, obsoleteFails } = event;
  const notes = environmentNotes(report.environment);
  const tests = report.tests.map((test): Case => {
    const { id, file, line, durationMs } = test;
    const name = test.call === undefined ? test.name : callLabel(test);
    return { suite: file, attributes: { name: name || id, file, line }, durationMs, result: resultOf(test, notes) };
  });
  // Without these, a run that they failed would show as green.
  const obsolete = (obsoleteFails ? report.obsolete : []).map((file): Case => ({
    suite: 'obsolete logs',
    attributes: { name: file, file },
    durationMs: 0,
    result: { tag: 'failure', attributes: { type: 'obsolete', message: 'has no test' }, text: obsoleteAdvice(event) },
  }));
  return [...tests, ...obsolete];
}

function totals(cases: Case[], ms = cases.reduce((sum, { durationMs }) => sum + durationMs, 0)): Attributes {
  const count = (tag: string) => cases.filter(({ result }) => result?.tag === tag).length;
  const counts = { failures: count('failure'), errors: count('error'), skipped: count('skipped') };
  return { tests: cases.length, ...counts, time: seconds(ms) };
}

function caseElement({ suite, attributes, durationMs, result }: Case): string {
  const content = result && nest(2, [element(result.tag, result.attributes, escape(result.text ?? ''))]);
  return element('testcase', { classname: suite, ...attributes, time: seconds(durationMs) }, content);
}

export function junitReporter(output: Output): Reporter {
  return (event) => {
    if (event.type !== 'end') return;
    const cases = casesOf(event);
    const bySuite = new Map<string, Case[]>();
    for (const one of cases) addTo(bySuite, one.suite, one);
    const suites = [...bySuite].map(([name, own]) =>
      element('testsuite', { name, ...totals(own) }, nest(1, own.map(caseElement))),
    );
    const all = element('testsuites', { name: 'difflogtest', ...totals(cases, event.durationMs) }, nest(0, suites));
    output.write(`<?xml version="1.0" encoding="UTF-8"?>\n${all}\n`);
    output.close(true);
  };
}
