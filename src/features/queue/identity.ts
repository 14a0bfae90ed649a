import { hash } from 'node:crypto';
import { createRequire } from 'node:module';
import * as v from 'valibot';
import type { Project } from '../../config/load-project.js';
import { jsonOf } from '../../log/decode.js';
import type { Found } from '../../model/test.js';
import { logSettingsOf } from '../../run/run-settings.js';
import { sourceDigestOf } from '../../run/source-digest.js';

/** What a coordinator and its workers must share. Options are hashed, since a rule may spell out a secret. */
const IDENTITY = v.object({ version: v.string(), sources: v.string(), options: v.record(v.string(), v.string()) });
export type Identity = v.InferOutput<typeof IDENTITY>;

export function identityOf(project: Project, discovery: Found): Identity {
  const { version } = createRequire(import.meta.filename)('../package.json') as { version: string };
  const settings = JSON.parse(logSettingsOf(project)) as [string, unknown][];
  const options = Object.fromEntries(settings.map((entry) => [entry[0], hash('sha256', JSON.stringify(entry))]));
  // A worker's log would be stored under the coordinator's variant.
  const varying = discovery.tests.flatMap(({ id, variant }) => (variant === undefined ? [] : [id, variant]));
  if (varying.length > 0) options["the tests' variants"] = hash('sha256', JSON.stringify(varying));
  return { version, sources: sourceDigestOf(project, discovery), options };
}

/** Why a worker may not serve a run, if there is a reason. */
export function refusalOf(own: Identity, announced: string): string | undefined {
  const run = jsonOf(announced);
  if (!v.is(IDENTITY, run) || run.version !== own.version) {
    return `its difflogtest (${own.version}) is not the coordinator's version. Install the same on both.`;
  }
  const theirs = run.options;
  const differing = Object.keys({ ...theirs, ...own.options }).filter((key) => theirs[key] !== own.options[key]);
  const reasons = [
    run.sources !== own.sources && "its sources differ from the coordinator's. Check out the same commit on both.",
    differing.length > 0 && `its options differ from the coordinator's: ${differing.join(', ')}. Give both the same.`,
  ];
  return reasons.filter(Boolean).join(' Also, ') || undefined;
}
