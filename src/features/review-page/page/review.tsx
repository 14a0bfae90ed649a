import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { groupedCountOf, numeral } from '../../../model/text.js';
import { messageOf } from '../../../model/user-error.js';
import type { ActionResult, Overview } from '../protocol.js';
import { allowing } from './action-bar.js';
import { type Selection, useSelection } from './address.js';
import { Confirmation, KeyList, type Request } from './dialogs.js';
import { GroupView } from './group-view.js';
import { ItemView } from './item-view.js';
import { useKeys } from './keys.js';
import type { Layout } from './line-rows.js';
import { useSearch } from './live-data.js';
import { Notices } from './notices.js';
import { Sidebar } from './sidebar.js';
import type { Source } from './source.js';
import { NothingShown } from './states.js';
import { ACTIONS, EVERY_ACTION, type Filter, isWaiting, passes } from './statuses.js';
import { itemsOf, treeOf } from './tree-rows.js';
import { Tree } from './tree.js';

const SIDE_BY_SIDE_WIDTH = 1100;
const MAX_REFUSALS = 5;

interface Props {
  source: Source;
  overview: Overview;
  error?: unknown;
  refresh: () => Promise<void>;
}

function refusalsOf({ refused }: ActionResult): string[] {
  const named = refused.slice(0, MAX_REFUSALS).map(({ id, why }) => `Refused for ${id}: ${why}`);
  return refused.length > MAX_REFUSALS ? [...named, `And ${numeral(refused.length - MAX_REFUSALS)} more.`] : named;
}

export function Review({ source, overview, error, refresh }: Props) {
  const [selection, select] = useSelection();
  const byId = useMemo(() => new Map(overview.items.map((item) => [item.id, item])), [overview]);
  const item = selection?.kind === 'test' ? byId.get(selection.id) : undefined;
  const group = selection?.kind === 'group' ? overview.groups.find(({ id }) => id === selection.id) : undefined;

  const [filter, setFilter] = useState<Filter>(() =>
    (item ? [item] : overview.items).some(({ status }) => isWaiting(status)) ? 'waiting' : 'all',
  );
  const [layout, setLayout] = useState<Layout>(innerWidth < SIDE_BY_SIDE_WIDTH ? 'unified' : 'split');
  const [query, setQuery] = useState('');
  const [dialog, setDialog] = useState<Request | 'keys'>();
  const [underWay, setUnderWay] = useState<Request>();
  const [done, setDone] = useState('');
  const [problems, setProblems] = useState<string[]>([]);

  const { found, isSearching } = useSearch(source, overview.items, query, (message) => setProblems([message]));
  const root = useMemo(() => treeOf(found.filter((item) => passes(item, filter))), [found, filter]);
  const listed = useMemo(() => itemsOf(root), [root]);
  const groups = useMemo(() => {
    const ids = new Set(listed.map(({ id }) => id));
    return overview.groups.filter(({ itemIds }) => itemIds.some((id) => ids.has(id)));
  }, [overview, listed]);

  const stops = useMemo(
    () => [
      ...groups.map(({ id }): Selection => ({ kind: 'group', id })),
      ...listed.map(({ id }): Selection => ({ kind: 'test', id })),
    ],
    [groups, listed],
  );
  const at = stops.findIndex(({ kind, id }) => kind === selection?.kind && id === selection.id);
  const latest = useRef(selection);
  latest.current = selection;

  useLayoutEffect(() => {
    document.title = `${overview.project} · difflogtest`;
    // An error may be the cause of the changes, so it is read first.
    const failed = listed.find(({ status }) => status === 'failed');
    if (!selection && filter === 'waiting') select(failed ? { kind: 'test', id: failed.id } : stops[0]);
  }, []);
  useKeys({
    j: () => select(stops[at + 1] ?? selection),
    k: () => select(stops[Math.max(0, at - 1)] ?? selection),
    '?': () => setDialog('keys'),
  });

  function moveOnFrom(decided: Set<string>): void {
    const isOpen = ({ kind, id }: Selection) =>
      kind === 'test'
        ? !decided.has(id) && isWaiting(byId.get(id)?.status ?? 'unchanged')
        : (groups.find((other) => other.id === id)?.itemIds.filter((id) => !decided.has(id)).length ?? 0) > 1;
    if (!selection || latest.current !== selection || isOpen(selection)) return;
    select([...stops.slice(at + 1), ...stops].find(isOpen));
  }

  async function act(request: Request): Promise<void> {
    if (!source.live) return;
    const { type, items } = request;
    setUnderWay(request);
    setProblems([]);
    try {
      const result = await source.live.act({ type, items: items.map(({ id, version }) => ({ id, version })) });
      await refresh();
      const [only, ...others] = result.done;
      const what = others.length > 0 ? groupedCountOf(result.done.length, 'item') : only;
      setDone(what ? `${ACTIONS[type].done} ${what}` : '');
      setProblems(refusalsOf(result));
      if (type !== 'run' && result.refused.length === 0) moveOnFrom(new Set(result.done));
    } catch (failure) {
      setDone('');
      setProblems([`${ACTIONS[type].label} failed: ${messageOf(failure)}`]);
    }
    setUnderWay(undefined);
  }

  const isBusy = underWay !== undefined;
  const acting = {
    isBusy,
    onRequest: (request: Request) => (request.type === 'delete' ? setDialog(request) : void act(request)),
  };
  const whyNone =
    found.length > 0
      ? 'None has this status. Choose All to see the others.'
      : query && 'No match. Try a shorter search.';
  const close = () => setDialog(undefined);
  const isRunning = overview.isRunning || underWay?.type === 'run';
  return (
    <>
      <header>
        <h1>{overview.project}</h1>
        <p role="status">{isRunning ? 'Running…' : source.live ? done : 'Read-only report'}</p>
        <div class="buttons" role="group" aria-label="All that are listed">
          {EVERY_ACTION.map((type) => {
            const request = { type, items: allowing(listed, type) };
            const start = () => isBusy || (type === 'run' ? void act(request) : setDialog(request));
            return (
              request.items.length > 0 && (
                <button key={type} aria-disabled={isBusy} onClick={start}>
                  {type === 'run' ? 'Run' : ACTIONS[type].label} all <b>{numeral(request.items.length)}</b>
                </button>
              )
            );
          })}
        </div>
        <button onClick={() => setDialog('keys')}>
          Keys<kbd aria-hidden="true">?</kbd>
        </button>
      </header>
      <Sidebar {...{ query, filter, found, groups }} selectedGroup={group} onQuery={setQuery} onFilter={setFilter}>
        {listed.length > 0 ? (
          <Tree root={root} selected={item} onSelect={({ id }) => select({ kind: 'test', id })} />
        ) : (
          <p class="empty">{isSearching ? 'Searching…' : whyNone}</p>
        )}
      </Sidebar>
      <main>
        <Notices {...{ overview, error, problems }} onDismiss={() => setProblems([])} />
        {item && <ItemView key={item.id} {...{ source, item, layout }} onLayout={setLayout} {...acting} />}
        {group && <GroupView key={group.id} group={group} byId={byId} {...acting} />}
        {!item && !group && <NothingShown overview={overview} isMissing={selection !== undefined} />}
      </main>
      {dialog === 'keys' && <KeyList isReadOnly={!source.live} onClose={close} />}
      {typeof dialog === 'object' && (
        <Confirmation request={dialog} onConfirm={() => void act(dialog)} onClose={close} />
      )}
    </>
  );
}
