// Does what Testing Library does by itself where it finds another runner's `beforeAll` and `afterEach`.
import { UserError } from '../../model/user-error.js';
import type { WorkerTest } from '../control.js';

/** Importing its `pure` entry is how a test declines this. */
const ENTRY = /[\\/]@testing-library[\\/]([^\\/]+)[\\/](?!.*\bpure\b)/;

export class TestingLibrary {
  readonly #entries = new Set<string>();

  constructor(private readonly test: WorkerTest) {
    const kept = test.settings.sharedPackages.find((name) => name.startsWith('@testing-library/'));
    if (kept) throw new UserError(`${kept} would keep the first test's document. Take it out of sharedPackages.`);
  }

  notice(file: string): void {
    const framework = ENTRY.exec(file)?.[1];
    if (framework === undefined || this.#entries.has(file)) return;
    this.#entries.add(file);
    // React warns of an update outside `act` only under this flag.
    if (framework === 'react' && !('IS_REACT_ACT_ENVIRONMENT' in globalThis)) {
      Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });
    }
  }

  /** Unmounts what was rendered, so that effects stop their timers. */
  cleanUp(): void {
    for (const file of this.#entries) (this.test.loader.require(file) as { cleanup?: () => void }).cleanup?.();
  }
}
