import { useEffect, useState } from 'preact/hooks';

export interface Selection {
  kind: 'test' | 'group';
  id: string;
}

export function addressOf({ kind, id }: Selection): string {
  return `#${new URLSearchParams({ [kind]: id }).toString().replace(/%2F|%3A/g, decodeURIComponent)}`;
}

function selectionInAddress(): Selection | undefined {
  const [[kind, id] = []] = new URLSearchParams(location.hash.slice(1));
  return id && (kind === 'test' || kind === 'group') ? { kind, id } : undefined;
}

export function useSelection(): [Selection | undefined, (selection: Selection | undefined) => void] {
  const [selection, setSelection] = useState(selectionInAddress);
  useEffect(() => {
    const follow = () => setSelection(selectionInAddress());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  function select(next: Selection | undefined): void {
    setSelection(next);
    history.replaceState(null, '', next ? addressOf(next) : location.pathname);
  }
  return [selection, select];
}
