import type { Command } from 'commander';
import { addOptions, refuseStrayFlags } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import { flagLayer } from '../../config/layer.js';
import { UserError } from '../../model/user-error.js';
import type { Feature } from '../../run/feature.js';
import { UI_MODE } from './ui-mode.js';
import { noteLastRuns } from './last-runs.js';

function portOf(written: string): number {
  if (/^\d+$/.test(written) && Number(written) <= 65_535) return Number(written);
  throw new UserError(`--port must be a whole number from 0 to 65535, not "${written}".`);
}

function defineServe(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('serve'), 'serve');
  command
    .description('Review logs and facts in a browser')
    .option('--port <number>', 'The port to listen on; 0 picks a free one', '8000')
    .option('--host <address>', 'The address to listen on', '127.0.0.1')
    .action(async ({ host, port }: { host: string; port: string }) => {
      refuseStrayFlags(command);
      // Node would take an empty one for every address.
      if (host.trim() === '') throw new UserError('--host is empty. Give an address, or leave the flag out.');
      const address = { host: host.replace(/^\[(.*)\]$/, '$1'), port: portOf(port) };
      const flags = flagLayer(command.optsWithGlobals());
      process.exitCode = await interruptibly(async (signal) => {
        await (await import('./serve.js')).serve(flags, features, address, signal);
        return 0;
      });
    });
}

export const reviewPage: Feature = {
  commands: defineServe,
  mode: UI_MODE,
  hooks: ({ project }) => noteLastRuns(project.root),
  reporters: {
    html: async (project, features, output) =>
      (await import('./html-report.js')).htmlReporter(project, features, output),
  },
};
