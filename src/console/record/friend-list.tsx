import { useEffect, useId, useRef, useState, type ClipboardEvent, type KeyboardEvent } from 'react';
import { userIdFault } from '../../api/common.js';
import { plural } from '../../api/words.js';
import type { Friend } from '../../client/index.js';
import { amount } from '../ui/format.js';
import { UserName } from '../ui/marks.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { ShowMore } from '../ui/table.js';
import { keepInView } from './scroll.js';
import { TakeBack } from './take-back.js';
import type { Game } from './use-game.js';

/** Rows drawn at a time. A user can have thousands of friends. */
const ROWS = 100;
const FRESH = { search: '', active: 0, rows: ROWS, pasted: '', unlisted: [] as string[] };

/** On a touch screen, the focus would raise the keyboard over the list. */
const takesFocus = () => !matchMedia('(pointer: coarse)').matches;

/** A reported edge changes only by a correction. An assumed one may still be ticked. */
const isReported = ({ joined, assumed }: Friend) => joined !== null && !assumed;

/** An exact id comes first, so that typing it and Enter never ticks someone else. What is reported comes last. */
function matching(friends: Friend[], search: string): Friend[] {
  const wanted = search.toLowerCase();
  const holds = ({ user, label }: Friend) =>
    user.toLowerCase().includes(wanted) || label?.toLowerCase().includes(wanted);
  const rank = (friend: Friend) => (friend.user === search ? 0 : isReported(friend) ? 2 : 1);
  return friends.filter(holds).sort((a, b) => rank(a) - rank(b));
}

const STRANGER = { label: null, hop: null, status: null, degree: 0, probability: 0, joined: null, assumed: false };

function noteOn(friend: Friend, isInGame: boolean): string {
  if (isReported(friend)) return friend.joined ? 'recorded as joined' : 'recorded as not joined';
  if (isInGame) return 'already in this game';
  return friend.hop === null ? '' : `already at hop ${friend.hop}`;
}

/** One participant's friends, to tick. The search box keeps the focus and takes every key. */
export function FriendList({ game }: { game: Game }) {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const { asker, askers, hops } = game;
  const [state, setState] = useState({ ...FRESH, asker });
  const { search, active, rows, pasted, unlisted } = state;
  /** The friend whom the user last tried to tick or untick. */
  const [tried, setTried] = useState<string>();
  if (state.asker !== asker) {
    setState({ ...FRESH, asker });
    setTried(undefined);
  }
  useEffect(() => {
    if (takesFocus()) input.current?.focus();
  }, [asker]);

  const hop = hops.get(asker) ?? 0;
  const known = new Set(game.friends.data?.map(({ user }) => user));
  const strangers = game.strangers.filter((user) => !known.has(user));
  const isStranger = (user: string) =>
    game.friends.isSuccess && user !== asker && !known.has(user) && !strangers.includes(user) && !userIdFault(user);
  const typedStranger = isStranger(search.trim()) ? search.trim() : undefined;
  const friends = [...strangers.map((user) => ({ ...STRANGER, user })), ...(game.friends.data ?? [])].filter(
    ({ user }) => (hops.get(user) ?? Infinity) >= hop,
  );
  const found = matching(friends, search);
  const shown = found.slice(0, Math.max(rows, active + 1));
  const open = found.filter((friend) => !isReported(friend)).map(({ user }) => user);
  const areAllTicked = open.every(game.isTicked);
  const doubted = friends.find((friend) => friend.user === tried && isReported(friend));

  function toggle(friend: Friend) {
    setTried(isReported(friend) ? friend.user : undefined);
    if (!isReported(friend)) game.setTicked([friend.user], !game.isTicked(friend.user));
  }
  function add(users: string[]) {
    game.addStrangers(users);
    setState({ ...FRESH, asker });
  }
  function onKeyDown(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.nativeEvent.isComposing) return;
    const down = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const across = search === '' ? { ArrowRight: 1, ArrowLeft: -1 }[event.key] : undefined;
    if (down) setState({ ...state, active: Math.max(0, Math.min(found.length - 1, active + down)) });
    else if (across) game.goTo(askers[askers.indexOf(asker) + across] ?? asker);
    else if (event.key === 'Escape' && search !== '') setState({ ...FRESH, asker });
    else if (event.key === 'Enter' && event.shiftKey && typedStranger) add([typedStranger]);
    else if (event.key === 'Enter' && found[active]) {
      toggle(found[active]);
      if (search !== '') setState({ ...FRESH, asker });
    } else return;
    event.preventDefault();
  }
  function onPaste(event: ClipboardEvent) {
    const ids = new Set(event.clipboardData.getData('text').split(/[\r\n\t]+/));
    ids.delete('');
    if (ids.size < 2) return;
    event.preventDefault();
    const listed = friends.filter((friend) => ids.has(friend.user) && !isReported(friend)).map(({ user }) => user);
    game.setTicked(listed, true);
    for (const user of listed) ids.delete(user);
    const rest = `${[...ids].slice(0, 5).join(', ')}${ids.size > 5 ? ` and ${amount(ids.size - 5)} more` : ''}`;
    const skipped = ids.size > 0 ? ` Not in this list, or recorded already: ${rest}.` : '';
    const pasted = `Ticked ${plural(listed.length, 'friend')}.${skipped}`;
    setState({ ...FRESH, asker, pasted, unlisted: [...ids].map((id) => id.trim()).filter(isStranger) });
  }

  return (
    <div className="friends">
      <div className="row joined">
        <input
          ref={input}
          data-autofocus={takesFocus() || undefined}
          role="combobox"
          aria-label={`Search the friends of ${asker}`}
          aria-expanded={shown.length > 0}
          aria-controls={shown.length > 0 ? id : undefined}
          aria-activedescendant={shown[active] && `${id}-${active}`}
          aria-describedby={`${id}-keys`}
          placeholder={`Search ${game.friends.data ? plural(friends.length, 'friend') : 'the friends'} of ${asker}, or paste a list`}
          autoComplete="off"
          spellCheck={false}
          value={search}
          onChange={({ target }) => setState({ ...FRESH, asker, search: target.value })}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
        />
        <button
          disabled={open.length === 0}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => game.setTicked(open, !areAllTicked)}
        >
          {areAllTicked && open.length > 0 ? 'Untick all' : 'Tick all'}
        </button>
      </div>
      {pasted && (
        <Notice
          tone="info"
          action={
            unlisted.length > 0 && (
              <button onClick={() => add(unlisted)}>Add {plural(unlisted.length, 'player')}</button>
            )
          }
        >
          {pasted}
        </Notice>
      )}
      {doubted && <TakeBack key={doubted.user} asker={asker} friend={doubted} />}
      <div className="ticklist" tabIndex={0} role="group" aria-label="Friends">
        <Loaded query={game.friends}>
          {() =>
            shown.length === 0 ? (
              <Empty title={search ? 'No friend matches' : 'No other friends to ask'}>
                {!search && 'To add a new player, type their id.'}
              </Empty>
            ) : (
              <ul id={id} role="listbox" aria-multiselectable aria-label={`Friends of ${asker}`} className="options">
                {shown.map((friend, index) => (
                  <li
                    key={friend.user}
                    id={`${id}-${index}`}
                    ref={index === active ? keepInView : undefined}
                    role="option"
                    aria-selected={friend.joined === true || game.isTicked(friend.user)}
                    data-reported={isReported(friend) || undefined}
                    className={index === active ? 'active' : undefined}
                    onMouseDown={(event) => event.preventDefault()}
                    onClick={() => {
                      toggle(friend);
                      setState({ ...state, active: index });
                    }}
                  >
                    <UserName {...friend} />
                    <small>
                      {strangers.includes(friend.user)
                        ? 'new pair'
                        : noteOn(friend, hops.has(friend.user) && !game.isTicked(friend.user))}
                    </small>
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
        {typedStranger && (
          <button className="more" onMouseDown={(event) => event.preventDefault()} onClick={() => add([typedStranger])}>
            Add “{typedStranger}”, who joined through {asker}
          </button>
        )}
        {shown.length < found.length && <ShowMore onClick={() => setState({ ...state, rows: shown.length + ROWS })} />}
      </div>
      <small id={`${id}-keys`} className="keys">
        <span>
          <kbd>↑</kbd> <kbd>↓</kbd> move
        </span>
        <span>
          <kbd>Enter</kbd> tick
        </span>
        <span>
          <kbd>Shift</kbd> <kbd>Enter</kbd> add a new player
        </span>
        <span>
          <kbd>←</kbd> <kbd>→</kbd> whose friends
        </span>
        <span>
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> save and complete
        </span>
      </small>
    </div>
  );
}
