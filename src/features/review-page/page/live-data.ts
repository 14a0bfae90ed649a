// Hooks that keep what the page shows in step with its source.
import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../../model/user-error.js';
import type { Context, Detail, Item, Overview } from '../protocol.js';
import type { Source } from './source.js';

const SEARCH_DELAY_MS = 150;

export function useOverview(source: Source) {
  const [state, setState] = useState<{ overview?: Overview; error?: unknown }>({});
  const { refresh, fail } = useMemo(() => {
    const fail = (error: unknown) => setState((last) => ({ ...last, error }));
    let last = Promise.resolve();
    let isQueued = false;
    // One request at a time, so that answers come in order and a burst of changes costs two of them.
    function refresh(): Promise<void> {
      if (isQueued) return last;
      isQueued = true;
      return (last = last.then(() => {
        isQueued = false;
        return source.overview().then((overview) => setState({ overview }), fail);
      }));
    }
    return { refresh, fail };
  }, [source]);
  useEffect(() => void (source.live ? source.live.listen(() => void refresh(), fail) : refresh()), [source]);
  return { ...state, refresh };
}

export function useDetail(source: Source, item: Item): { detail?: Detail; error?: string } {
  const [state, setState] = useState<{ detail?: Detail; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    source.detail(item.id).then(
      (detail) => isWanted && setState({ detail }),
      (error) => isWanted && setState((last) => ({ ...last, error: messageOf(error) })),
    );
    return () => void (isWanted = false);
    // After an error, each new overview is a reason to try again.
  }, [item.id, item.version, item.status, state.error && item]);
  return state;
}

/** Asks again with each overview, since a run or an edit can change it and leave the log as it was. */
export function useContextOf(source: Source, item: Item): Context & { error?: string } {
  const [state, setState] = useState<Context & { error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    source.context(item.id).then(
      (context) => isWanted && setState(context),
      (error) => isWanted && setState({ error: messageOf(error) }),
    );
    return () => void (isWanted = false);
  }, [item]);
  return state;
}

/** The items whose name or text holds the query. */
export function useSearch(source: Source, items: Item[], query: string, onError: (message: string) => void) {
  const [found, setFound] = useState({ query: '', ids: new Set<string>() });
  useEffect(() => {
    if (query === '') return;
    let isWanted = true;
    const timer = setTimeout(() => {
      source.search(query).then(
        (ids) => isWanted && setFound({ query, ids: new Set(ids) }),
        (error) => {
          if (!isWanted) return;
          setFound({ query, ids: new Set() });
          onError(`Only names were searched: ${messageOf(error)}`);
        },
      );
    }, SEARCH_DELAY_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [query, items]);
  const matches = useMemo(() => {
    if (query === '') return items;
    const wanted = query.toLowerCase();
    const isNamed = ({ id, path, name }: Item) => `${id}\n${path.join('/')}.${name}`.toLowerCase().includes(wanted);
    return items.filter((item) => isNamed(item) || (found.query === query && found.ids.has(item.id)));
  }, [items, query, found]);
  return { found: matches, isSearching: query !== '' && found.query !== query };
}
