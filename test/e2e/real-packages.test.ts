import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

/** By package: its imports, an expression that uses it, and what that gives. */
const USES: Record<string, [imports: string, expression: string, output: string]> = {
  ajv: [`import Ajv from 'ajv'`, `new Ajv().validate({ type: 'number' }, 'x')`, 'false'],
  axios: [`import axios from 'axios'`, `axios.getUri({ url: '/a', params: { b: 1 } })`, '"/a?b=1"'],
  bluebird: [`import Bluebird from 'bluebird'`, `Bluebird.map([1, 2], (n) => n * 2).then(String)`, '"2,4"'],
  chalk: [`import chalk from 'chalk'`, `chalk.red('plain') + chalk.level`, '"plain0"'],
  cheerio: [`import { load } from 'cheerio'`, `load('<p>a<b>c</b></p>')('b').text()`, '"c"'],
  'core-js': [`import 'core-js/actual/iterator/index.js'`, `String(Iterator.from([1, 2]).drop(1).toArray())`, '"2"'],
  'css-tree': [`import { generate, parse } from 'css-tree'`, `generate(parse('a { color: red }'))`, '"a{color:red}"'],
  'd3-array': [`import * as d3 from 'd3-array'`, `d3.median([1, 5, 2])`, '2'],
  'date-fns': [
    `import { addDays, format } from 'date-fns'`,
    `format(addDays(new Date(0), 1), 'PP H')`,
    '"Jan 2, 1970 0"',
  ],
  dayjs: [`import dayjs from 'dayjs'`, `dayjs(0).format('MMM D H')`, '"Jan 1 0"'],
  debug: [`import debug from 'debug'`, `(debug.enable('a'), debug('a').enabled + process.env.DEBUG)`, '"truea"'],
  'decimal.js': [`import Decimal from 'decimal.js'`, `new Decimal(0.1).plus(0.2).toString()`, '"0.3"'],
  express: [`import express from 'express'`, `express().set('a', 1).get('a')`, '1'],
  'graceful-fs': [
    `import fs from 'graceful-fs'`,
    `JSON.parse(fs.readFileSync('package.json', 'utf8')).type`,
    '"module"',
  ],
  graphql: [
    `import { buildSchema, graphqlSync } from 'graphql'`,
    `graphqlSync({ schema: buildSchema('type Query { a: Int }'), source: '{ a }', rootValue: { a: 7 } }).data.a`,
    '7',
  ],
  handlebars: [`import Handlebars from 'handlebars'`, `Handlebars.compile('{{a}}')({ a: '<' })`, '"&lt;"'],
  'js-yaml': [`import { load } from 'js-yaml'`, `load('a: 3').a`, '3'],
  lodash: [`import _ from 'lodash'`, `_.uniqueId('id') + _.camelCase('a b')`, '"id1aB"'],
  'lodash-es': [`import { kebabCase } from 'lodash-es'`, `kebabCase('aB')`, '"a-b"'],
  'mime-types': [`import { lookup } from 'mime-types'`, `lookup('a.json')`, '"application/json"'],
  moment: [`import moment from 'moment'`, `moment(0).locale('de').format('dddd')`, '"Donnerstag"'],
  nanoid: [`import { nanoid } from 'nanoid'`, `nanoid().length`, '21'],
  'remark-parse': [
    `import parse from 'remark-parse'; import { unified } from 'unified'`,
    `unified().use(parse).parse('# a').children[0].type`,
    '"heading"',
  ],
  rxjs: [
    `import { lastValueFrom, range, reduce } from 'rxjs'`,
    `lastValueFrom(range(1, 4).pipe(reduce((a, b) => a + b)))`,
    '10',
  ],
  semver: [`import { satisfies } from 'semver'`, `satisfies('1.2.3', '^1')`, 'true'],
  uuid: [`import { v5 } from 'uuid'`, `v5('example.com', v5.DNS).slice(0, 8)`, '"cfbff0d1"'],
  winston: [
    `import winston from 'winston'`,
    `winston.createLogger({ level: 'warn', transports: [new winston.transports.Console()] }).isInfoEnabled()`,
    'false',
  ],
  yaml: [`import { stringify } from 'yaml'`, `stringify({ a: 1 }).trim()`, '"a: 1"'],
  zod: [
    `import { z } from 'zod'`,
    `z.object({ a: z.number() }).safeParse({ a: '1' }).error.issues[0].code`,
    '"invalid_type"',
  ],
};

test('popular packages of every module style stay in a thread, and give the logs that a process gives', async (t) => {
  const files = Object.entries(USES).map(([name, [imports, expression]]) => [
    `use-${name}.ts`,
    `import { registerUnittest } from 'difflogtest'; ${imports};
    const first = registerUnittest()(() => ${expression});
    const again = registerUnittest()(() => ${expression});`,
  ]);
  const project = createProject(t, Object.fromEntries(files), { packages: [...Object.keys(USES), 'unified'] });
  const outcomes = ({ tests }) =>
    tests.map(({ id, status, isolation, error }) => `${id} ${error ?? status} ${isolation}`);

  const inThreads = await project.report();
  assert.deepEqual(
    outcomes(inThreads),
    inThreads.tests.map(({ id }) => `${id} new thread`),
  );
  assert.deepEqual(inThreads.warnings, []);
  for (const [name, [, , output]] of Object.entries(USES)) {
    for (const run of ['first', 'again']) assert.equal(readLog(project, `use-${name}/${run}`).output, output, name);
  }
  const inProcesses = await project.report(['--isolation', 'process', '--include-function-pattern', 'first']);
  assert.deepEqual(
    outcomes(inProcesses),
    Object.keys(USES)
      .map((name) => `use-${name}.ts:first passed process`)
      .sort(),
  );
});
