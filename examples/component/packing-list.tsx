import './test-mode.js';
import { render, screen } from '@testing-library/react';
import { userEvent } from '@testing-library/user-event';
import { getLogger, registerUnittest } from 'difflogtest';
import { useState } from 'react';

export function PackingList() {
  const [items, setItems] = useState<string[]>([]);
  const [draft, setDraft] = useState('');
  const add = () => {
    setItems([...items, draft]);
    setDraft('');
  };
  return (
    <form action={add}>
      <input aria-label="Item" value={draft} onChange={({ target }) => setDraft(target.value)} />
      <button>Add</button>
      <p role="status">{items.length} to pack</p>
      <ul>
        {items.map((item) => (
          <li key={item}>{item}</li>
        ))}
      </ul>
    </form>
  );
}

/** The returned node is logged as its markup. */
export const addsItems = registerUnittest(
  {},
  { dom: 'jsdom' },
)(async () => {
  render(<PackingList />);
  for (const item of ['Tent', 'Stove']) {
    await userEvent.type(screen.getByLabelText('Item'), `${item}{Enter}`);
    getLogger().info(screen.getByRole('status').textContent);
  }
  return screen.getByRole('list');
});
