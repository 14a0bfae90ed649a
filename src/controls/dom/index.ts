// Gives each test a new window, from the project's jsdom or happy-dom.
import { nodeRequire } from '../../loader/own-files.js';
import { UserError } from '../../model/user-error.js';
import type { Control } from '../control.js';
import type * as Program from './dom.program.js';

let page: Program.Page | undefined;

export const dom: Control = {
  beforeControls(test) {
    const name = test.literals.dom ?? test.settings.dom;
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
  beforeCall(_, own) {
    if (own.dom === undefined || own.dom === (page?.name ?? false)) return;
    throw new UserError(
      `The setting "dom" acts before the file is imported, so write it in this file as a literal: { dom: ${own.dom && `'${own.dom}'`} }.`,
    );
  },
  afterCall: () => page?.testingLibrary.cleanUp(),
};
