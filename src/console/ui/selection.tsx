// Ticking rows of a list, to act on many at once.

interface Props {
  label: string;
  /** The rows that the box stands for: one, or all that are listed. */
  keys: string[];
  ticked: (key: string) => boolean;
  onChange: (keys: string[], ticked: boolean) => void;
}

/** A checkbox that shows a dash while only some of its rows are ticked. */
export function Tick({ label, keys, ticked, onChange }: Props) {
  const count = keys.filter(ticked).length;
  return (
    <input
      type="checkbox"
      className="tick"
      aria-label={label}
      disabled={keys.length === 0}
      checked={count > 0 && count === keys.length}
      ref={(box) => void (box && (box.indeterminate = count > 0 && count < keys.length))}
      onChange={({ target }) => onChange(keys, target.checked)}
    />
  );
}

/** The set with these keys put in, or taken out. */
export function withKeys(set: ReadonlySet<string>, keys: string[], isIn: boolean): ReadonlySet<string> {
  const next = new Set(set);
  for (const key of keys) next[isIn ? 'add' : 'delete'](key);
  return next;
}
