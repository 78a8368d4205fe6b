import { useState } from 'react';
import { amount } from '../ui/format.js';
import { Hop, UserName } from '../ui/marks.js';
import { ShowMore } from '../ui/table.js';
import { keepInView } from './scroll.js';
import type { Game } from './use-game.js';

const SEARCH_FROM = 12;
const ROWS = 25;

/** The participants who ask their friends, under the hop that those friends would join at. */
export function Askers({ game, k }: { game: Game; k: number }) {
  const [search, setSearch] = useState('');
  const [rows, setRows] = useState(ROWS);
  const wanted = game.askers.length > SEARCH_FROM ? search.toLowerCase() : '';
  const matches = (user: string) => `${user}\n${game.labels.get(user) ?? ''}`.toLowerCase().includes(wanted);
  const ticks = new Map<string, number>();
  for (const { source } of game.ticked) ticks.set(source, (ticks.get(source) ?? 0) + 1);

  return (
    <nav className="askers" aria-label="Whose friends">
      {game.askers.length > SEARCH_FROM && (
        <input
          aria-label="Find a participant"
          placeholder="Find a participant…"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      )}
      {Array.from({ length: k }, (_, hop) => {
        const askers = game.askers.filter((user) => game.hops.get(user) === hop);
        const found = askers.filter((user) => user === game.asker || matches(user));
        const shown = found.filter((user, index) => index < rows || user === game.asker);
        return (
          <div key={hop}>
            <small>
              <Hop hop={hop + 1} />: friends of
            </small>
            {askers.length === 0 && <small className="none">those you tick at hop {hop}</small>}
            {shown.map((user) => (
              <button
                key={user}
                ref={user === game.asker ? keepInView : undefined}
                aria-current={user === game.asker}
                tabIndex={user === game.asker ? 0 : -1}
                onClick={() => game.goTo(user)}
              >
                <UserName user={user} label={game.labels.get(user)} />
                {game.visited.includes(user) && <small>{amount(ticks.get(user) ?? 0)} ticked</small>}
              </button>
            ))}
            {shown.length < found.length && <ShowMore onClick={() => setRows(rows + ROWS)} />}
          </div>
        );
      })}
    </nav>
  );
}
