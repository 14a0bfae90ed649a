// The steps that make a test's global object a window.
import type { Undo, WorkerTest } from '../control.js';
import { undoAll } from '../intercept.js';
import { joinWithNode } from './fetch.js';
import { exposeWindow } from './globals.js';
import { failOnErrors } from './handler-errors.js';
import { loadLibrary, type LibraryName } from './library.js';
import { keepRemovable } from './shared-objects.js';
import { TestingLibrary } from './testing-library.js';

export interface Page {
  name: LibraryName;
  testingLibrary: TestingLibrary;
  close: Undo;
}

export async function openPage(name: LibraryName, test: WorkerTest): Promise<Page> {
  const testingLibrary = new TestingLibrary(test);
  const library = await loadLibrary(name, test);
  const window = await library.open();
  const undos = joinWithNode(window);
  failOnErrors(window);
  undos.push(exposeWindow(window), keepRemovable(library.sharedObjects), () => library.release(window));
  return { name, testingLibrary, close: () => undoAll(undos) };
}
