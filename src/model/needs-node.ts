/** What an export throws in the build for browsers and edge runtimes, if it cannot work there. */
export function needsNode(name: string): never {
  throw new Error(
    `${name} needs Node, and this is difflogtest's build for browsers and edge runtimes. ` +
      'Use it only in code that runs on Node, and bundle that with the "node" export condition.',
  );
}
