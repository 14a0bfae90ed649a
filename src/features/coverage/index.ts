import type { Feature } from '../../run/feature.js';
import { Coverage } from './coverage.js';

export const coverage: Feature = {
  hooks({ project }) {
    if (!project.options.coverage || project.options.dryRun) return undefined;
    const counts = new Coverage(project);
    return {
      onVerdict: (_verdict, _test, outcome) => counts.add(outcome.coverage ?? []),
      async onEnd(findings) {
        const { table, notices } = await counts.write();
        findings.paragraphs.push(table);
        findings.notices.push(...notices);
      },
    };
  },
};
