import { UserError } from '../../model/user-error.js';
import type { Out, RegtestOptions } from './out.js';
import { runRegtest, type HostTest } from './regtest.js';

/** What `expect.getState()` gives. */
interface ExpectState {
  testPath?: string;
  currentTestName?: string;
  currentConcurrentTestName?: () => string | undefined;
  currentTestIdentity?: () => unknown;
}

/** A test or a `describe` in the tree of jest-circus, which alone tells a retry from a test of the same title. */
interface TreeNode {
  name: string;
  children?: TreeNode[];
  concurrent?: boolean;
  failing?: boolean;
  invocations?: number;
  errors?: unknown[];
}

interface CircusState {
  rootDescribeBlock: TreeNode;
  currentlyRunningTest?: TreeNode | null;
}

function globalNamed(description: string): unknown {
  const key = Object.getOwnPropertySymbols(globalThis).find((symbol) => symbol.description === description);
  return key && Reflect.get(globalThis, key);
}

function testsTitled(title: string, { children = [] }: TreeNode): TreeNode[] {
  return children.flatMap((child) => {
    if (!child.children) return child.name === title ? [child] : [];
    return title.startsWith(`${child.name} `) ? testsTitled(title.slice(child.name.length + 1), child) : [];
  });
}

function runningTest(): HostTest {
  // Not through `expect`, which is no global under `injectGlobals: false`.
  const state = (globalNamed('$$jest-matchers-object') as { state: ExpectState } | undefined)?.state;
  const circus = globalNamed('JEST_STATE_SYMBOL') as CircusState | undefined;
  const title = state?.currentConcurrentTestName?.() ?? state?.currentTestName;
  const namesakes = circus && title !== undefined ? testsTitled(title, circus.rootDescribeBlock) : [];
  if (!state?.testPath || title === undefined || namesakes.length === 0) {
    throw new UserError("regtest works only inside a test of Jest: test('title', () => regtest((out) => ...)).");
  }
  // Without `currentTestIdentity` concurrent namesakes cannot be told apart, and each call counts as another test.
  const identity = state.currentTestIdentity?.();
  const node =
    namesakes.length === 1
      ? namesakes[0]
      : namesakes.find((each) => each === identity || (each === circus?.currentlyRunningTest && !each.concurrent));
  const errorCount = node?.errors?.length;
  return {
    file: state.testPath,
    title,
    identity: node ?? {},
    attempt: String(node?.invocations),
    isAbandoned: () => node?.errors?.length !== errorCount,
    mayFail: () => (node ? [node] : namesakes).some((each) => each.failing),
  };
}

/** Compares what `fn` logs and returns with this test's baseline. Return or await the promise. */
export async function regtest(fn: (out: Out) => unknown, options?: RegtestOptions): Promise<void> {
  await runRegtest(runningTest(), fn, options);
}
