// Searches logs for this machine's paths, host name and user name.
import { readFileSync } from 'node:fs';
import { hostname, tmpdir, userInfo } from 'node:os';
import path from 'node:path';
import { ANYTHING } from '../../model/inputs.js';
import { decodeText } from '../../log/decode.js';
import { placesOf } from '../../log/places.js';
import { allTextIn } from '../../log/bundle.js';
import { quoteForRegExp } from '../../model/text.js';
import { logOf, quoted, type Cause, type Evidence, type Subject } from './finding.js';
import { nameRemedy } from './variations.js';

/** Names of accounts and machines that are also words of any log. */
const ORDINARY =
  /^(?:.{0,3}|[\d.]+|root|node|user|admin|test|tester|runner|build|guest|default|local|localhost|host|server|docker|ubuntu|debian|linux|worker|agent|main|home|work|code|data|sandbox)$/i;
const PATH_REMEDY =
  'Log a path from the project root, leave the rules project_root and home_directory on, or add a rule to extraReplacements.';

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a user that has no account.
    return '';
  }
}

function pathsOf(root: string): string[] {
  const places = placesOf(root);
  const isDeep = (folder: string) => folder.split(path.sep).length > 2;
  const beside = [path.dirname(root), process.execPath, tmpdir()].filter(isDeep);
  // The rule for the home folder leaves the rest of such a path, which is as much this machine's.
  const underHome = places.home.flatMap((home) =>
    beside.flatMap((one) => (one.startsWith(home + path.sep) ? [`<HOME_DIR>${one.slice(home.length)}`] : [])),
  );
  return [...places.root, ...places.home, ...beside, ...underHome].filter((one) => path.dirname(one) !== one);
}

/** Makes a search of a log for this machine's names and paths. It passes over lines that `known` explains. */
export function machineTextFinder(root: string): (subject: Subject, known: Evidence[]) => Evidence[] {
  const paths = pathsOf(root);
  const [user, host] = [[userName()], [hostname(), hostname().replace(/\..*/, '')]].map((names) =>
    names.filter((name) => !ORDINARY.test(name)),
  );

  return ({ test, first }, known) => {
    const log = allTextIn(logOf(first));
    const explained = new Set(known.flatMap(({ lines }) => lines.map(({ text }) => text)));

    function search(cause: Cause, what: string, texts: string[], remedy: string): Evidence[] {
      const present = texts.filter((text) => log.includes(text));
      if (present.length === 0) return [];
      // What the test spells out is the same everywhere.
      const source = decodeText(readFileSync(path.join(root, test.file)));
      const patterns = present
        .filter((text) => !source.includes(text))
        .map((text) => new RegExp(String.raw`(?<![\w>.-])${quoteForRegExp(text)}(?![\w-])`));
      const lines = log.split('\n').filter((line) => !explained.has(line) && patterns.some((one) => one.test(line)));
      for (const line of lines) explained.add(line);
      return lines.length > 0 ? [{ cause, seen: `The log holds ${what}.`, lines: quoted(lines), remedy }] : [];
    }

    // Node's own ways to learn the names are varied. That leaves another program's, and else a match is chance.
    const ranProgram = first.inputs?.includes(ANYTHING) === true;
    const ifAsked = (names: string[] = []) => (ranProgram ? names : []);
    return [
      ...search('path', 'a path of this machine', paths, PATH_REMEDY),
      ...search('host-name', "this machine's host name", ifAsked(host), nameRemedy('host name')),
      ...search('user-name', 'your user name', ifAsked(user), nameRemedy('user name')),
    ];
  };
}
