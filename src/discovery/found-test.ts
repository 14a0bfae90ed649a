import type { Expansion } from '../model/cases.js';
import type { Locator, Test } from '../model/test.js';

/** What a selection can pick. */
export type Selectable = Pick<Test, 'id' | 'file' | 'name' | 'line' | 'endLine' | 'parent' | 'isUnlisted'>;

/** A registered function or method. Its id is `<file>:<name>`. */
export interface FoundTest extends Selectable, Pick<Test, 'literals'> {
  locator: Locator;
  expansion?: Expansion;
}

export const REGISTER = 'registerUnittest';
