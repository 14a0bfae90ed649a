import fs from 'node:fs';
import path from 'node:path';
import { ownCommand } from '../../model/own-command.js';
import { pathWithin } from '../../model/paths.js';
import { isRecord } from '../../options/check.js';
import { searchOf, type Project } from '../../config/load-project.js';
import { discover } from '../../discovery/discover.js';
import { decodeText } from '../../log/decode.js';
import { messageOf, UserError } from '../../model/user-error.js';
import { writeWhole } from '../../model/write-whole.js';
import { withScript } from './package-script.js';

/** What `init` does about one file, named from the root. */
type Step = { file: string; note: string } & (
  { action: 'create' | 'extend'; content: string | Buffer } | { action: 'skip' }
);

const COMMAND = 'difflogtest';

const configText = (logsDir: string) => `import { defineConfig } from 'difflogtest';

// ${ownCommand('--help')} lists the options.
export default defineConfig({
  unittestLogsDir: ${/['\\\n]/.test(logsDir) ? JSON.stringify(logsDir) : `'${logsDir}'`},
});
`;

const EXAMPLE = `import { getLogger, registerUnittest } from 'difflogtest';

const logger = getLogger();

// What this logs and returns is its baseline. Change a price and run again to see a diff.
export const total = registerUnittest({ logger })(() => {
  const prices = [12, 30];
  logger.info(\`Adding \${prices.length} prices\`);
  return prices.reduce((sum, price) => sum + price, 0);
});
`;

const skip = (file: string, note: string): Step => ({ file, action: 'skip', note });

function read(root: string, file: string): Buffer | undefined {
  return fs.existsSync(path.join(root, file)) ? fs.readFileSync(path.join(root, file)) : undefined;
}

function configStep({ root, configFile, options }: Project): Step {
  if (configFile) return skip(path.relative(root, configFile), 'it exists');
  const content = configText(options.unittestLogsDir);
  return { file: 'difflogtest.config.ts', action: 'create', content, note: 'the options' };
}

async function exampleStep(project: Project): Promise<Step> {
  const { tests, files } = await discover(searchOf(project));
  const file = `${files.some((source) => source.startsWith('src/')) ? 'src/' : ''}example.unittest.ts`;
  if (fs.existsSync(path.join(project.root, file))) return skip(file, 'it exists');
  if (tests.length > 0) return skip(file, 'the project has tests');
  return { file, action: 'create', content: EXAMPLE, note: 'a first test' };
}

function attributesStep({ root, logsDir }: Project): Step {
  const file = '.gitattributes';
  const folder = pathWithin(root, logsDir);
  if (folder === undefined) return skip(file, 'the logs folder is outside the project');
  const glob = `${folder.replace(/[\\*?[]|^[#!]/g, '\\$&')}/**`;
  const pattern = /[\s"]/.test(glob) ? JSON.stringify(glob) : glob;
  const line = `${pattern} text eol=lf`;
  const note = 'logs keep LF line ends';

  const before = read(root, file);
  if (!before) return { file, action: 'create', content: `${line}\n`, note };
  const text = decodeText(before);
  if (text.split('\n').some((each) => each.startsWith(`${pattern} `))) return skip(file, 'it has a line for the logs');
  if (before.includes(0)) return skip(file, `git cannot read UTF-16. Save it as UTF-8, and add: ${line}`);
  const lineEnd = before.includes('\r\n') ? '\r\n' : '\n';
  const added = (text === '' || text.endsWith('\n') ? '' : lineEnd) + line + lineEnd;
  return { file, action: 'extend', content: Buffer.concat([before, Buffer.from(added)]), note };
}

function scriptsIn(bytes: Buffer): Record<string, unknown> {
  const invalid = (reason: string) =>
    new UserError(`package.json is not valid (${reason}). Mend it, and run init again.`);
  let manifest: unknown;
  try {
    manifest = JSON.parse(decodeText(bytes));
  } catch (error) {
    throw invalid(messageOf(error));
  }
  if (!isRecord(manifest)) throw invalid('it is not an object');
  const { scripts = {} } = manifest;
  if (!isRecord(scripts)) throw invalid('"scripts" is not an object');
  return scripts;
}

function scriptStep({ root }: Project): Step {
  const file = 'package.json';
  const before = read(root, file);
  if (!before) return skip(file, 'there is none to add a script to');
  if (before.includes(0)) return skip(file, 'npm cannot read UTF-16. Save it as UTF-8');
  const scripts = scriptsIn(before);
  const present = /run-unittests|(?<![\w/])difflogtest(?![\w./])/.exec(Object.values(scripts).join('\n'));
  if (present) return skip(file, `a script has ${present[0]}`);
  const name = ['test', 'test:logs'].find((each) => !(each in scripts));
  if (!name) return skip(file, 'the scripts test and test:logs are taken');
  // Latin-1 carries every byte through unchanged.
  const content = Buffer.from(withScript(before.toString('latin1'), name, COMMAND), 'latin1');
  return { file, action: 'extend', content, note: `npm run ${name}` };
}

/** Adds what the project lacks. Every step is planned first, so that bad input leaves nothing half done. */
export async function initProject(project: Project): Promise<Step[]> {
  const steps = [configStep(project), await exampleStep(project), attributesStep(project), scriptStep(project)];
  for (const step of steps) {
    const file = path.join(project.root, step.file);
    if (step.action === 'create') fs.writeFileSync(file, step.content, { flag: 'wx' });
    if (step.action === 'extend') writeWhole(fs.realpathSync(file), step.content, fs.statSync(file).mode);
  }
  return steps;
}
