import type { MovePreview } from './moves.js';
import { plural } from './words.js';

const both = ({ users, edges }: MovePreview['additionsAfter']) =>
  `${plural(users, 'user')} and ${plural(edges, 'joined edge')}`;
const isAny = ({ users, edges }: MovePreview['additionsAfter']) => users + edges > 0;
const CHANCES = { acceptance: 'the chances to accept', probability: 'the chances to join a friend' };

/** What a move means for the campaign, in sentences for the CLI and the console. */
export function moveNotes(preview: MovePreview) {
  const { users, additionsBefore, additionsAfter, forgottenEdges, defaulted, revenue } = preview;
  const notes = [
    `The revenue stays ${revenue.toLocaleString('en-US', { maximumFractionDigits: 2 })}, and past versions answer as they did.`,
    isAny(additionsAfter)
      ? `The campaign keeps what the next network lacks as its own additions: ${both(additionsAfter)}.`
      : 'The next network has every user and join that the campaign has recorded.',
    isAny(additionsBefore) && `Its additions now are ${both(additionsBefore)}.`,
    forgottenEdges > 0 &&
      `It forgets ${plural(forgottenEdges, 'edge')} that did not join, which the next network lacks.`,
  ];
  const warnings = [
    users.gone > users.kept &&
      'Most users of the current network are not in the next one. Check that both write their ids alike.',
    defaulted.length > 0 &&
      `Unlike the current network, the next one takes ${defaulted.map((chance) => CHANCES[chance]).join(' and ')} ` +
        'as 50% where its files gave none. If that is not meant, store it again with them.',
  ];
  return { notes: notes.filter((note) => note !== false), warnings: warnings.filter((note) => note !== false) };
}
