// The parser's entry: from a file's text to its tests and problems.
import type * as ts from 'typescript';
import type { Locator, Problem } from '../../model/test.js';
import type { FoundTest } from '../found-test.js';
import { literalSettings } from './literal-settings.js';
import { findMentions } from './mentions.js';
import { exportNameOf, holderOf, ownNameOf } from './names.js';
import { parse, type ParsedFile } from './parse.js';
import { linesOf } from './syntax.js';
import { useOf, type FunctionUse, type MethodUse } from './uses.js';

/** What one file's text holds, wherever the file is. */
export interface Registrations {
  tests: Omit<FoundTest, 'id' | 'file'>[];
  problems: Omit<Problem, 'file'>[];
}

interface Registration {
  factory: ts.CallExpression;
  /** The name that holds without a `name` setting. */
  name: string | undefined;
  line: number;
  endLine: number;
  locator: Locator;
}

function functionRegistrations(uses: FunctionUse[]): Registration[] {
  // A call is made after its arguments are evaluated, so calls happen in the order in which they end.
  return uses
    .toSorted((a, b) => a.call.end - b.call.end)
    .map(({ factory, call }, index) => {
      const holder = holderOf(call);
      const [fn] = call.arguments;
      const name = holder?.name ?? (fn && ownNameOf(fn));
      const locator: Locator = { form: 'function', index, total: uses.length };
      return { factory, name, ...linesOf(holder?.node ?? call), locator };
    });
}

function methodRegistrations(uses: MethodUse[]): Registration[] {
  const counts = new Map<string, number>();
  // The decorators of one method are applied from the last to the first.
  return uses
    .toSorted((a, b) => a.owner.pos - b.owner.pos || a.member.pos - b.member.pos || b.decorator.pos - a.decorator.pos)
    .map(({ factory, decorator, member, owner, method, isStatic }) => {
      const key = `${isStatic} ${method}`;
      const index = counts.get(key) ?? 0;
      counts.set(key, index + 1);
      const locator: Locator = { form: 'method', method, isStatic, index };
      if (!isStatic) locator.classExport = exportNameOf(owner);
      const name = `${owner.name?.text ?? holderOf(owner)?.name ?? 'default'}.${method}`;
      return { factory, name, line: linesOf(decorator).line, endLine: linesOf(member).endLine, locator };
    });
}

/** The test, or what is wrong with its registration. */
function testOf({ factory, ...registration }: Registration, file: ParsedFile): Registrations['tests'][number] | string {
  const { name = registration.name, ...written } = literalSettings(factory, file);
  const { locator } = registration;
  if (name === null) {
    return `The name setting is not a string literal, so it cannot be read without running the file. Write it out: { name: 'total' }.`;
  }
  if (!name) {
    return `This test has no name. Assign it to a variable, or name it: registerUnittest({ logger }, { name: 'total' }).`;
  }
  if (locator.form === 'method' && !locator.isStatic && locator.classExport === undefined) {
    return `${name} is an instance method, and its class is not exported from this file. Export the class, or make the method static.`;
  }
  return { ...registration, name, ...written };
}

/** A problem's id is its file and line, so a line has one at most. */
function onePerLine(problems: Registrations['problems']): Registrations['problems'] {
  const byLine = new Map<number, Set<string>>();
  for (const { line, message } of problems) byLine.set(line, (byLine.get(line) ?? new Set<string>()).add(message));
  return [...byLine].sort(([a], [b]) => a - b).map(([line, messages]) => ({ line, message: [...messages].join(' ') }));
}

function findingsIn(file: ParsedFile): Registrations {
  if (file.syntaxError) {
    const { line, message } = file.syntaxError;
    return { tests: [], problems: [{ line, message: `Syntax error: ${message} Fix it to run this file's tests.` }] };
  }
  const uses = findMentions(file).flatMap((mention) => useOf(mention) ?? []);
  const registrations = [
    ...functionRegistrations(uses.filter((use) => use.form === 'function')),
    ...methodRegistrations(uses.filter((use) => use.form === 'method')),
  ].sort((a, b) => a.factory.pos - b.factory.pos);

  const tests: Registrations['tests'] = [];
  const problems = uses
    .filter((use) => use.form === 'problem')
    .map(({ node, message }) => ({ line: linesOf(node).line, message }));
  for (const registration of registrations) {
    const test = testOf(registration, file);
    if (typeof test === 'string') problems.push({ line: registration.line, message: test });
    else tests.push(test);
  }
  const reachesOthers = uses.some((use) => use.form === 'problem');
  return {
    tests,
    problems: onePerLine(problems).map((problem) => (reachesOthers ? { ...problem, reachesOthers } : problem)),
  };
}

/** `extension`, with its dot, decides between TypeScript, JavaScript and JSX. */
export function findRegistrations(text: string, extension: string): Registrations {
  try {
    return findingsIn(parse(text, extension));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = 'This file nests too deeply to be parsed. If it is generated, list its folder in skipDirs.';
    return { tests: [], problems: [{ line: 1, message }] };
  }
}
