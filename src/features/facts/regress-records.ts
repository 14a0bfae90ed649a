import fs from 'node:fs';
import path from 'node:path';
import { getLogger } from '../../runtime/logger.js';
import { codeOf } from '../../model/user-error.js';
import { createFact } from './capture.js';
import { factFileName, GrowingFactFile, readFacts, rewriteFacts } from './fact-file.js';
import { FACT_VERSION, type Call, type Ending, type Fact } from './fact.js';
import { recordsDirOf } from './records-folder.js';

const files = new Map<string, GrowingFactFile>();

/** The file that holds a call's record, as it is on disk at this moment. */
export function recordsFor(call: Call, root: string): GrowingFactFile {
  const file = path.join(recordsDirOf(root), factFileName(call.class || call.method));
  let records = files.get(file);
  if (!records) {
    files.set(file, (records = new GrowingFactFile(file)));
    for (const { line, problem } of fs.existsSync(file) ? readFacts(file) : []) {
      if (problem) getLogger().warning(`${path.relative(root, file)}:${line}: ${problem}`);
    }
  }
  records.refresh();
  return records;
}

function makeIgnoredFolder(folder: string): void {
  const isNew = fs.mkdirSync(folder, { recursive: true }) !== undefined;
  // A folder that was there may hold the user's own files, which git must go on seeing.
  const patterns = isNew ? '*\n' : '/*.fact\n/*.fact.*.tmp\n/.gitignore\n';
  try {
    fs.writeFileSync(path.join(folder, '.gitignore'), patterns, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** Gives the record that is stored, which is another process's if that came first. */
export function addRecord(records: GrowingFactFile, call: Call, ending: Ending): Fact {
  makeIgnoredFolder(path.dirname(records.file));
  const record = { ...createFact(call, ending), time: new Date().toISOString() };
  return records.add(record) ?? record;
}

export function replaceRecord(records: GrowingFactFile, call: Call, { result, error, after }: Ending): void {
  const time = new Date().toISOString();
  rewriteFacts(records.file, (fact) =>
    fact.signature === call.signature
      ? { ...fact, version: FACT_VERSION, module: call.module, result, error, after, time }
      : fact,
  );
}
