// A file is shown as text or in an <img>, where no script of an SVG runs. It never becomes a document.
import { useState } from 'preact/hooks';
import { spellUnsafe } from '../../../diff/diff-spelling.js';
import type { ShownFile } from '../protocol.js';
import type { Layout } from './line-rows.js';
import { Lines } from './lines.js';

function Slider({ before, after }: { before: string; after: string }) {
  const [share, setShare] = useState(50);
  return (
    <figure>
      <figcaption>Old, then new</figcaption>
      <div class="overlay">
        <img src={before} alt="Old, on the left" style={{ clipPath: `inset(0 ${100 - share}% 0 0)` }} />
        <img src={after} alt="New, on the right" style={{ clipPath: `inset(0 0 0 ${share}%)` }} />
        <input
          type="range"
          aria-label="Share of the old image"
          value={share}
          onInput={(event) => setShare(event.currentTarget.valueAsNumber)}
        />
      </div>
    </figure>
  );
}

export function FileView({ file, layout }: { file: ShownFile; layout: Layout }) {
  const { name, summary, text, hunks, before, after, changedPixels } = file;
  const pictures = Object.entries({ Old: before, [before ? 'New' : 'Image']: after, 'Changed pixels': changedPixels });
  return (
    <div class="panel">
      <h3>{spellUnsafe(`${name} ${summary}`)}</h3>
      {(before ?? after) && (
        <div class="pictures">
          {pictures.map(
            ([title, url]) =>
              url && (
                <figure key={title}>
                  <figcaption>{title}</figcaption>
                  <img src={url} alt={`${title}: ${name}`} />
                </figure>
              ),
          )}
          {before && after && <Slider before={before} after={after} />}
        </div>
      )}
      {(text || hunks) && <Lines title="Text" text={text ?? ''} hunks={hunks} layout={hunks ? layout : 'log'} />}
    </div>
  );
}
