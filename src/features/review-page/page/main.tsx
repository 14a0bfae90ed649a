import { render } from 'preact';
import type { Embedded } from '../protocol.js';
import { useOverview } from './live-data.js';
import { Review } from './review.js';
import { reportSource, serverSource, type Source } from './source.js';
import { Alone, NoToken, State, Trouble } from './states.js';
import { shareToken, takeToken } from './token.js';

function Page({ source }: { source: Source }) {
  const { overview, error, refresh } = useOverview(source);
  if (overview) return <Review {...{ source, overview, error, refresh }} />;
  return (
    <Alone>
      {error === undefined ? (
        <State title="Loading…">Reading the tests and their logs.</State>
      ) : (
        <State title="The tests cannot be shown">
          <Trouble error={error} />
        </State>
      )}
    </Alone>
  );
}

function findSource(): Source | undefined {
  const data = document.getElementById('data')?.textContent;
  if (data) return reportSource(JSON.parse(data) as Embedded);
  const token = takeToken();
  return token ? serverSource(token, () => shareToken(token)) : undefined;
}

const source = findSource();
render(
  source ? (
    <Page source={source} />
  ) : (
    <Alone>
      <NoToken />
    </Alone>
  ),
  document.getElementById('app') ?? document.body,
);
