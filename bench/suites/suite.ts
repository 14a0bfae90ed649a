/** Path from the project's root → content. */
export type Files = Record<string, string>;

export interface TestFile {
  /** Without an extension, since each runner has its own convention. */
  path: string;
  imports: string;
  /** Each body calls `logger.info(text)` and returns a value. */
  tests: { name: string; body: string }[];
}

/** Work to be tested, in no runner's terms. */
export interface Suite {
  modules: Files;
  /** The packages of bench/package.json that it imports. */
  packages?: string[];
  testFiles: TestFile[];
}

export const range = (length: number) => Array.from({ length }, (_, index) => index);

export function countTests(suite: Suite): number {
  return suite.testFiles.reduce((count, file) => count + file.tests.length, 0);
}

export function renderTestFiles(suite: Suite, extension: string, render: (file: TestFile) => string): Files {
  return Object.fromEntries(suite.testFiles.map((file) => [file.path + extension, render(file)]));
}
