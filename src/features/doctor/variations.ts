// The conditions that the doctor varies.
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { WorkerSettings } from '../../execution/worker-settings.js';
import type { Cause } from './finding.js';
import type { Change } from './trials.js';

/** One way in which another machine may differ. */
export interface Varied {
  cause: Cause;
  change: Change;
  /** Ends the sentence "The log differs ...". */
  when: string;
  remedy: string;
}

/** Changes every field of a date, and the day of the week. */
export const LATER: Change = { variation: { clockShiftMs: (((400 * 24 + 13) * 60 + 31) * 60 + 17) * 1000 } };

export const CLOCK_REMEDY = "Hold the clock with the setting now: '2025-01-15', on the test or in the config file.";
export const SHARED_REMEDY = 'Take the package that holds state out of sharedPackages.';

const OTHER_USER = `const os = require('node:os');
const { userInfo } = os;
os.userInfo = (options) => ({ ...userInfo(options), username: 'another-user' });`;
const OTHER_HOST = `require('node:os').hostname = () => 'another-host';`;

export const nameRemedy = (what: string): string =>
  `Leave the ${what} out of the log, or replace it with a rule in extraReplacements.`;

/** `scratch` is an empty folder, which the caller removes. */
export function variationsOf(settings: WorkerSettings, scratch: string, node?: string): Varied[] {
  function folderAs(name: string, variables: string[]): Change {
    const folder = path.join(scratch, name);
    mkdirSync(folder);
    return { variation: { variables: Object.fromEntries(variables.map((variable) => [variable, folder])) } };
  }

  function setUpBy(name: string, code: string): Change {
    const file = path.join(scratch, `${name}.cjs`);
    writeFileSync(file, `${code}\nrequire('node:module').syncBuiltinESMExports();\n`);
    return { setupFiles: [file, ...settings.setupFiles] };
  }

  const cores = availableParallelism();
  const list: Varied[] = [];
  const add = (cause: Cause, change: Change, when: string, remedy: string) =>
    list.push({ cause, change, when, remedy });

  if (settings.sharedPackages.length > 0) {
    const when = `without sharedPackages (${settings.sharedPackages.join(', ')})`;
    add('shared-packages', { sharedPackages: [] }, when, SHARED_REMEDY);
  }
  add('clock', LATER, 'on another day and in another year', CLOCK_REMEDY);
  add(
    'home',
    folderAs('other-home', ['HOME', 'USERPROFILE']),
    'with another, empty home folder',
    'Keep what the test reads in the project, or point HOME at a folder of the project in globalSetup.',
  );
  add(
    'temp',
    folderAs('other-temp', ['TMPDIR', 'TMP', 'TEMP']),
    'with another, empty temp folder',
    'Work in a new folder from fs.mkdtemp, whose path the rule temporal_files replaces.',
  );
  for (const cpus of [1, cores * 2 + 5].filter((count) => count !== cores)) {
    const when = `with ${cpus === 1 ? 'one CPU' : `${cpus} CPUs`}`;
    add('cpus', { variation: { cpus } }, when, 'Give the test a fixed number, as a kwarg or in args.');
  }
  for (const timezone of settings.timezone === 'system' ? ['Pacific/Kiritimati', 'America/St_Johns'] : []) {
    add('timezone', { timezone }, `in the time zone ${timezone}`, "Pin it with the option timezone: 'UTC'.");
  }
  for (const locale of settings.locale === 'system' ? ['de-DE', 'sv-SE'] : []) {
    add('locale', { locale }, `in the locale ${locale}`, "Pin it with the option locale: 'en-US'.");
  }
  add('user-name', setUpBy('user', OTHER_USER), 'under another user name', nameRemedy('user name'));
  add('host-name', setUpBy('host', OTHER_HOST), 'under another host name', nameRemedy('host name'));
  if (node !== undefined) {
    const remedy = 'Agree on one Node, or cover the difference with tolerance or a rule in extraReplacements.';
    add('node', { variation: { node } }, `on the Node at ${node}`, remedy);
  }
  return list;
}
