import { UserError } from '../model/user-error.js';
import { BlobReader } from './blobs.js';
import { nulSeparated, type IndexEntry } from './index-entries.js';
import { throughLfs } from './lfs.js';
import type { Repository } from './repository.js';

/** How a checkout may change a blob: through a filter such as LFS, or only in its line ends or encoding. */
type Conversion = 'filter' | 'form';

const ATTRIBUTES = ['filter', 'eol', 'text', 'working-tree-encoding'];

async function readConversions(repository: Repository, paths: string[]): Promise<Map<string, Conversion>> {
  const cwd = repository.top;
  const [attributes, config] = await Promise.all([
    repository.git(['check-attr', '-z', '--stdin', ...ATTRIBUTES], { cwd, input: nulSeparated(paths) }),
    repository.git(['config', '--list', '-z'], { cwd }),
  ]);
  // The last line for a name counts, and a name without a value means true.
  const settings = config
    .toString()
    .toLowerCase()
    .split('\0')
    .map((record) => record.split('\n'));
  const setting = (name: string, otherwise: string) =>
    (settings.findLast(([key]) => key === name) ?? [name, otherwise])[1] ?? 'true';
  const [autocrlf, coreEol] = [setting('core.autocrlf', 'false'), setting('core.eol', 'native')];
  const convertsAll = /^(true|yes|on|1)$/.test(autocrlf);
  const convertsText = coreEol === 'crlf' || (coreEol === 'native' && process.platform === 'win32');
  const isSet = (value?: string) => value !== 'unspecified' && value !== 'unset';

  // Each answer is a path, an attribute and its value.
  const fields = attributes.toString().split('\0');
  const conversions = new Map<string, Conversion>();
  for (const [position, path] of paths.entries()) {
    const [filter, eol, text, encoding] = ATTRIBUTES.map(
      (_, at) => fields[(position * ATTRIBUTES.length + at) * 3 + 2],
    );
    const hasCrlf = isSet(eol) ? eol === 'crlf' : convertsAll || (convertsText && isSet(text));
    if (isSet(filter)) conversions.set(path, 'filter');
    else if (hasCrlf || isSet(encoding)) conversions.set(path, 'form');
  }
  return conversions;
}

/** The bytes of one repository's index entries. */
export class StagedContent {
  readonly #blobs: BlobReader;
  #paths: string[] = [];
  #conversions?: Promise<Map<string, Conversion>>;

  constructor(private readonly repository: Repository) {
    this.#blobs = new BlobReader(repository);
  }

  /** Names the entries that may be asked for, so that one call can read the attributes of all. */
  expect(entries: IndexEntry[]): void {
    this.#paths = entries.map(({ path }) => path);
    this.#conversions = undefined;
  }

  /** What was staged, before any filter. */
  async read(entry: IndexEntry): Promise<Buffer> {
    const isFiltered = (await this.#conversionOf(entry)) === 'filter';
    return throughLfs(this.repository, entry.path, await (isFiltered ? this.#converted(entry) : this.#blob(entry)));
  }

  /** The bytes in which git sees no change. */
  async checkedOut(entry: IndexEntry): Promise<Buffer> {
    const staged = await this.read(entry);
    if ((await this.#conversionOf(entry)) !== 'form') return staged;
    // Git calls a file modified if its size is not the remembered one, and a log is staged with LF wherever it is made.
    return (await this.#rememberedSize(entry)) === staged.length ? staged : this.#converted(entry);
  }

  close(): Promise<void> {
    return this.#blobs.close();
  }

  async #conversionOf(entry: IndexEntry): Promise<Conversion | undefined> {
    this.#conversions ??= readConversions(this.repository, this.#paths);
    return (await this.#conversions).get(entry.path);
  }

  async #blob(entry: IndexEntry): Promise<Buffer> {
    const blob = await this.#blobs.read(entry.id);
    if (blob) return blob;
    throw new UserError(
      `git cannot read the baseline ${entry.path}: its object ${entry.id} is missing or damaged. Run: git fsck`,
    );
  }

  /** One call a file, because in batch mode git announces the size from before the conversion. */
  #converted(entry: IndexEntry): Promise<Buffer> {
    return this.#git('cat-file', '--filters', `--path=${entry.path}`, entry.id);
  }

  async #rememberedSize(entry: IndexEntry): Promise<number> {
    const details = await this.#git('ls-files', '--debug', '--', entry.path);
    return Number(/^\s+size: (\d+)/m.exec(details.toString())?.[1]);
  }

  #git(...args: string[]): Promise<Buffer> {
    return this.repository.git(args, { cwd: this.repository.top });
  }
}
