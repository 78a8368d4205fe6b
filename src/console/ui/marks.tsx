// Small things that stand inside a line of text.
import { labelShown, type Named } from '../../api/names.js';
import { createStore } from '../app/store.js';
import { capitalized, relativeTime, time } from './format.js';
import type { Tone } from './states.js';

const TONES: Record<string, Tone | undefined> = {
  active: 'good',
  accepted: 'good',
  done: 'good',
  paused: 'warn',
  pending: 'warn',
  running: 'info',
  failed: 'bad',
  retracted: 'bad',
};

export function Badge({ status, tone = TONES[status] ?? 'plain' }: { status: string; tone?: Tone }) {
  return <span className={`badge ${tone}`}>{capitalized(status)}</span>;
}

export const hopColour = (hop: number) => `var(--colour-${hop})`;

export function Dot({ colour }: { colour: string }) {
  return <span className="dot" style={{ background: colour }} />;
}

export function Hop({ hop }: { hop: number }) {
  return (
    <span className="nowrap">
      <Dot colour={hopColour(hop)} />
      Hop {hop}
    </span>
  );
}

/** Isolated, so that a name written right to left does not reorder the text around it. */
export function UserName(named: Named) {
  const label = labelShown(named);
  return (
    <span className="user">
      <bdi>{named.user}</bdi> {label && <bdi className="muted">{label}</bdi>}
    </span>
  );
}

const clock = createStore(Date.now());
setInterval(() => clock.set(Date.now()), 5000);

export function When({ at }: { at: string }) {
  return (
    <time dateTime={at} title={time(at)} className="nowrap">
      {relativeTime(at, clock.useValue())}
    </time>
  );
}
