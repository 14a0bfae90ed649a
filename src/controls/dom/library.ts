// Has Node load the project's DOM library, once for each worker, and opens its windows.
import path from 'node:path';
import { nodeRequire } from '../../loader/own-files.js';
import { messageOf, UserError } from '../../model/user-error.js';
import type { Options } from '../../options/types.js';
import type { WorkerTest } from '../control.js';
import { sharedObjectsOf } from './shared-objects.js';
import type { DomWindow } from './window.js';

export type LibraryName = Exclude<Options['dom'], false>;

interface Driver {
  create(): DomWindow;
  /** Lets the window be collected. It must start no work, which would run in the next test. */
  release(window: DomWindow): void;
}

export interface Library extends Pick<Driver, 'release'> {
  /** Gives a window whose `load` event has passed. */
  open(): Promise<DomWindow>;
  sharedObjects: Set<object>;
}

interface Jsdom {
  JSDOM: new (html: string, options: object) => { window: DomWindow };
  VirtualConsole: new () => { on(event: string, listener: (error: Error & { type?: string }) => void): void };
}

interface HappyDom {
  GlobalWindow: new (options: object) => DomWindow;
  PropertySymbol?: { destroy?: symbol };
}

const url = 'http://localhost:3000/';

const jsdom = ({ JSDOM, VirtualConsole }: Jsdom): Driver => ({
  create() {
    const virtualConsole = new VirtualConsole();
    // An error of a handler fails the test instead.
    virtualConsole.on('jsdomError', ({ type, message }) => type?.startsWith('unhandled') || console.error(message));
    return new JSDOM('<!DOCTYPE html>', { url, virtualConsole, pretendToBeVisual: true }).window;
  },
  // Nothing outside it holds a window, and `close` would call the page's observers.
  release: () => undefined,
});

/** As in jsdom, markup makes no requests. */
const OFFLINE = {
  disableCSSFileLoading: true,
  disableJavaScriptFileLoading: true,
  handleDisabledFileLoadingAsSuccess: true,
  navigation: { disableMainFrameNavigation: true, disableChildFrameNavigation: true, disableChildPageNavigation: true },
};

const happyDom = ({ GlobalWindow, PropertySymbol }: HappyDom): Driver => ({
  create: () => new GlobalWindow({ url, settings: OFFLINE }),
  // The part of `happyDOM.close()` that needs no waiting.
  release: (window) =>
    void (Reflect.get(window, PropertySymbol?.destroy ?? '') as (() => void) | undefined)?.call(window),
});

const loaded = new Map<string, Library>();

function find(name: LibraryName, { loader, settings, sent }: WorkerTest): string {
  try {
    return loader.resolve(name, path.join(settings.root, sent.file), 'require').path;
  } catch (cause) {
    const remedy = `Install it: npm install --save-dev ${name}`;
    throw new UserError(`dom: '${name}' needs the package ${name}, which the project lacks. ${remedy}`, { cause });
  }
}

function load(name: LibraryName, entry: string): Driver {
  // Node loads its `fetch` on first use, and would then build on the window's `Blob` and `EventTarget` for good.
  void Response;
  try {
    return name === 'jsdom' ? jsdom(nodeRequire(entry) as Jsdom) : happyDom(nodeRequire(entry) as HappyDom);
  } catch (cause) {
    throw new UserError(`Node ${process.version} cannot load the project's ${name}: ${messageOf(cause)}`, { cause });
  }
}

export async function loadLibrary(name: LibraryName, test: WorkerTest): Promise<Library> {
  const entry = find(name, test);
  const known = loaded.get(entry);
  if (known) return known;
  const driver = test.inputs.unseen(() => load(name, entry));
  const open = async () => {
    const window = driver.create();
    await new Promise((resolve) => window.addEventListener('load', resolve, { once: true }));
    return window;
  };
  const samples = [await open(), await open()] as const;
  const library = { open, release: driver.release.bind(driver), sharedObjects: sharedObjectsOf(...samples) };
  samples.forEach(library.release);
  for (const object of library.sharedObjects) test.keepClean(object);
  loaded.set(entry, library);
  return library;
}
