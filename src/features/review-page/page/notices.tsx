import { spellUnsafe } from '../../../diff/diff-spelling.js';
import { groupedCountOf } from '../../../model/text.js';
import type { Overview } from '../protocol.js';
import { linesOf } from './line-rows.js';
import { Trouble } from './states.js';

function Texts({ texts }: { texts: string[] }) {
  return (
    <ul>
      {texts.map((text) => (
        <li>{linesOf(text).map(spellUnsafe).join('\n')}</li>
      ))}
    </ul>
  );
}

export function Notices(props: { overview: Overview; error?: unknown; problems: string[]; onDismiss: () => void }) {
  const { environment = [], notices } = props.overview;
  return (
    <div class="notices">
      {props.error !== undefined && (
        <div class="notice bad" role="alert">
          <span>
            <Trouble error={props.error} />
          </span>
        </div>
      )}
      {props.problems.length > 0 && (
        <div class="notice bad" role="alert">
          <Texts texts={props.problems} />
          <button onClick={props.onDismiss}>Dismiss</button>
        </div>
      )}
      {environment.length > 0 && (
        <details open>
          <summary>This machine differs from environment.json</summary>
          <Texts texts={environment} />
        </details>
      )}
      {notices.length > 0 && (
        <details open={notices.length === 1}>
          <summary>{groupedCountOf(notices.length, 'notice')}</summary>
          <Texts texts={notices} />
        </details>
      )}
    </div>
  );
}
