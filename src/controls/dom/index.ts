// Gives each test a new window, from the project's jsdom or happy-dom.
import { nodeRequire } from '../../loader/own-files.js';
import { requireLiteral, type Control } from '../control.js';
import type * as Program from './dom.program.js';

let page: Program.Page | undefined;

export const dom: Control = {
  beforeControls(test) {
    const name = test.sent.literals?.dom ?? test.settings.dom;
    if (!name) return undefined;
    const { openPage } = nodeRequire('./dom.cjs') as typeof Program;
    return openPage(name, test).then((opened) => {
      page = opened;
      return () => {
        page = undefined;
        opened.close();
      };
    });
  },
  onPackage: (module) => page?.testingLibrary.notice(module.filename),
  beforeCall: (_, own) => void requireLiteral('dom', own.dom, page?.name ?? false),
  afterCall: () => page?.testingLibrary.cleanUp(),
};
