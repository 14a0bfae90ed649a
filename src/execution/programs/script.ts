// A JavaScript or TypeScript file as a command: what it is told of the test, and what it reports back.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { mainArguments } from '../worker/children.js';
import type { Call } from './call.js';
import type { Owner } from './open-programs.js';
import type { ScriptReport, ScriptTask } from './under-test.js';

let count = 0;

function takeReport({ inputs, channel, observed, recorder, settings }: Owner, call: Call, file: string): void {
  if (!existsSync(file)) {
    inputs.noteAnything();
    if (settings.coverage) recorder.warnings.add(`ran ${call.words[0]}, which died before it could give its coverage.`);
    return;
  }
  const report = deserialize(readFileSync(file)) as ScriptReport;
  report.inputs.forEach(inputs.note);
  if (report.coverage) channel.remark({ coverage: report.coverage });
  if (!observed || !report.observed) return;
  const { ports, clientPorts, digests, usedCrypto } = report.observed;
  observed.ports.push(...ports);
  observed.clientPorts.push(...clientPorts);
  observed.usedCrypto ||= usedCrypto;
  observed.digests =
    digests === 'too many' || observed.digests === 'too many' ? 'too many' : [...observed.digests, ...digests];
}

export function prepareScript(test: Owner, call: Call, folder: string) {
  const { settings, own } = test;
  const taskFile = path.join(folder, `${++count}.task`);
  const task: ScriptTask = {
    settings: {
      ...settings,
      now: own.now ?? settings.now,
      defaultSeed: own.seed ?? settings.defaultSeed,
      seedCrypto: own.seedCrypto ?? settings.seedCrypto,
    },
    folder,
    reportFile: `${taskFile}.report`,
  };
  writeFileSync(taskFile, serialize(task));
  return {
    node: process.execPath,
    args: [...mainArguments(settings, [], taskFile), call.file, ...call.args],
    takeReport: () => takeReport(test, call, task.reportFile),
  };
}
