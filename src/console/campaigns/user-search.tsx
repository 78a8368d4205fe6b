import { useId, useState, type KeyboardEvent } from 'react';
import { plural } from '../../api/words.js';
import { useRead } from '../app/queries.js';
import { useSettled } from '../ui/form.js';
import { percent } from '../ui/format.js';
import { UserName } from '../ui/marks.js';
import { useCampaign } from './context.js';

interface Props {
  label: string;
  onPick: (user: string) => void;
}

/** Finds one user of the open campaign by id or label. */
export function UserSearch({ label, onPick }: Props) {
  const id = useId();
  const [text, setText] = useState('');
  const [active, setActive] = useState(0);
  const [hasFocus, setFocus] = useState(false);
  const search = useSettled(text, 120);
  const found = useRead('listCampaignUsers', { id: useCampaign().id, search, limit: 8 }, { enabled: search !== '' });
  // Matches of an earlier text are never offered, so a quick Enter cannot pick the wrong user.
  const users = search === text ? found.data?.items : undefined;
  const isOpen = hasFocus && text !== '';
  const hasOptions = isOpen && users !== undefined && users.length > 0;

  function pick(user: string) {
    setText('');
    onPick(user);
  }
  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!isOpen || !(step || event.key === 'Enter' || event.key === 'Escape')) return;
    event.preventDefault();
    if (event.key === 'Escape') setText('');
    else if (hasOptions && step) setActive((active + step + users.length) % users.length);
    else if (hasOptions) pick(users[active].id);
  }

  return (
    <div className="search">
      <input
        role="combobox"
        aria-label={label}
        aria-expanded={hasOptions}
        aria-controls={hasOptions ? id : undefined}
        aria-activedescendant={hasOptions ? `${id}-${active}` : undefined}
        placeholder={`${label}…`}
        autoComplete="off"
        spellCheck={false}
        maxLength={256}
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setActive(0);
        }}
        onKeyDown={onKeyDown}
        onFocus={() => setFocus(true)}
        onBlur={() => setFocus(false)}
      />
      {hasOptions && (
        <ul id={id} role="listbox" aria-label="Matching users" className="popup options">
          {users.map((user, index) => (
            <li
              key={user.id}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              className={index === active ? 'active' : undefined}
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => pick(user.id)}
            >
              <UserName user={user.id} label={user.label} />
              <small>
                {plural(user.degree, 'friend')} · {percent(user.acceptance)} to accept{user.added && ' · added'}
              </small>
            </li>
          ))}
        </ul>
      )}
      {isOpen && !hasOptions && (
        <p className="popup muted" role="status">
          {found.error?.message ?? (users ? 'No user matches.' : 'Searching…')}
        </p>
      )}
    </div>
  );
}
