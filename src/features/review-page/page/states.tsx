// What the page says when it has no log to show.
import type { ComponentChildren } from 'preact';
import { messageOf } from '../../../model/user-error.js';
import type { Overview } from '../protocol.js';
import { Refused } from './source.js';
import { isWaiting } from './statuses.js';
import { isHeldBack } from './token.js';

const COMMAND = document.querySelector<HTMLMetaElement>('meta[name=command]')?.content;

const Serve = () => <code>{COMMAND} serve</code>;

export function State({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <div class="state">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Alone({ children }: { children: ComponentChildren }) {
  return (
    <>
      <header>
        <h1>difflogtest</h1>
      </header>
      <main>{children}</main>
    </>
  );
}

export function NoToken() {
  if (isHeldBack()) {
    return (
      <State title="Another site opened this link">
        <button onClick={() => location.reload()}>Show the review page</button>
      </State>
    );
  }
  return (
    <State title="This page needs its token">
      Open the whole address that <Serve /> printed, with its <code>?token=</code> part.
    </State>
  );
}

export function Trouble({ error }: { error: unknown }) {
  if (!(error instanceof Refused)) {
    return (
      <>
        The server does not answer. If it has stopped, run <Serve /> and open the address that it prints.
      </>
    );
  }
  if (error.status !== 401 && error.status !== 403) return <>{messageOf(error)}</>;
  return (
    <>
      The server refused this page&apos;s token. Each start has a new one: open the address that <Serve /> printed last.
    </>
  );
}

export function NothingShown({ overview, isMissing }: { overview: Overview; isMissing: boolean }) {
  if (overview.items.length === 0) {
    return (
      <State title="No tests yet">
        <code>{COMMAND} init</code> writes a first one, and <code>{COMMAND}</code> runs it.
      </State>
    );
  }
  if (isMissing) {
    return (
      <State title="Nothing is at this address">
        It was accepted, rejected, renamed or deleted. Choose from the list.
      </State>
    );
  }
  if (overview.items.some(({ status }) => isWaiting(status))) {
    return (
      <State title="Choose a test">
        Pick one from the list, or press <kbd>j</kbd>.
      </State>
    );
  }
  return (
    <State title="Nothing to review">
      No log is waiting. Commit what you accepted, or run <code>{COMMAND}</code> after your next change.
    </State>
  );
}
