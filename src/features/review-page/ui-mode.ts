import type { Mode } from '../../run/feature.js';

const FREE_PORT = { host: '127.0.0.1', port: 0 };

/** Watch mode, with the review page served for as long as that lasts. */
export const UI_MODE: Mode = {
  flag: 'ui',
  help: 'Watch, and serve the review page',
  async run(project, features, request) {
    const watch = features.find(({ mode }) => mode?.flag === 'watch')?.mode as Mode;
    const { serve } = await import('./serve.js');
    const controller = new AbortController();
    let serving: Promise<void> | undefined;
    const url = await new Promise<string>((resolve, reject) => {
      serving = serve(request.flags, features, FREE_PORT, controller.signal, resolve);
      serving.catch(reject);
    });
    let removeLead: (() => void) | undefined;
    try {
      if (process.stdout.isTTY && !project.options.ci && process.env.BROWSER !== 'none')
        removeLead = (await import('./open-browser.js')).openBrowser(url);
      return await watch.run(project, features, { ...request, footer: `Review page: ${url}` });
    } finally {
      removeLead?.();
      controller.abort();
      await serving;
    }
  },
};
