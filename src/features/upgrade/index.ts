import { LOG_LOCATION_KEYS } from '../../options/keys.js';
import { NEWEST_FORMAT } from '../../log/log-format.js';
import type { Feature } from '../../run/feature.js';
import { commandFor } from '../../run/hints.js';
import { defineUpgrade } from './command.js';

export const upgrade: Feature = {
  commands: defineUpgrade,
  hooks: (run) => ({
    // A hint and not a warning, so that a report says of a folder in an older format what it always did.
    async onEnd({ selection, verdicts, hints }) {
      if (selection.isPartial || !verdicts.some(({ logPath }) => logPath)) return;
      if ((await run.baselines()).format.version === NEWEST_FORMAT.version) return;
      const label = `Move to log format ${NEWEST_FORMAT.version}, which shows more changes`;
      hints.push({ label, command: commandFor(run.project, ['upgrade'], LOG_LOCATION_KEYS) });
    },
  }),
};
