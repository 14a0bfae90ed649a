import { hash } from 'node:crypto';
import type { Project } from '../../config/load-project.js';
import type { Report } from '../../model/report.js';
import type { OpenReporter } from '../../reporters/create-reporter.js';
import type { Output } from '../../reporters/output.js';
import { storesOf, type Feature } from '../../run/feature.js';
import { embeddedOf, hasLog, scriptJsonOf, type Shown } from './embedded.js';
import { endOf } from './last-runs.js';
import { BASE_POLICY, readPageFile, shellOf } from './page-files.js';
import type { Embedded } from './protocol.js';

const sourceOf = (text: string): string => `'sha256-${hash('sha256', text, 'base64')}'`;

function htmlOf(embedded: Embedded): string {
  // Inside a script these would end the element, or hide its end. They can only stand in strings and patterns.
  const script = readPageFile('page.js').replace(/<(?=\/script|!--)/gi, '\\x3C');
  const style = readPageFile('page.css');
  const policy = `${BASE_POLICY}; script-src ${sourceOf(script)}; style-src ${sourceOf(style)}`;
  return shellOf({
    head: `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`,
    body: `<script type="application/json" id="data">${scriptJsonOf(embedded)}</script>\n<script>${script}</script>`,
  });
}

export function htmlReporter(project: Project, features: Feature[], output: Output): OpenReporter {
  const shown = new Map<string, Shown>();
  // A report is passed around, so it holds no output of the passed tests, which the terminal does not show either.
  const printed = new Map<string, string | undefined>();
  let report: Report | undefined;
  return {
    emit(event) {
      if (event.type === 'end') report = event.report;
      if (event.type !== 'verdict' || event.test.status === 'passed') return;
      const { test, outcome, hunks } = event;
      if (outcome) printed.set(test.id, endOf(outcome.console));
      if (outcome && outcome.status !== 'skipped' && hasLog(test)) shown.set(test.id, { text: outcome.log, hunks });
    },
    async done() {
      if (!report) return;
      output.write(htmlOf(await embeddedOf(project, storesOf(features), report, shown, printed)));
      output.close(true);
    },
  };
}
