// What the cells of an outcomes file say in words.
import { isMissing } from '../numbers.js';

const YES = /^(?:1(?:[.,]0+)?|y|yes|t|true|accept(?:ed|s)?|join(?:ed|s)?|ja|wahr|oui|vrai|s[ií]|sim|verdadei?ro|✓|✔)$/;
const NO =
  /^(?:0(?:[.,]0+)?|n|no|f|false|(?:declin|refus)e[ds]?|reject(?:ed)?|not[ _-](?:accepted|joined)|did not (?:accept|join)|nein|falsch|non|faux|não|falso|✗|✘)$/;
const NOT_YET = /^(?:pending|invited|sent|waiting|unanswered|expired|no[ _-](?:answer|reply|response))$/i;
// "0" and "Nan" are ids in some networks. The other words for a missing value never are.
const NOBODY_OR_ID = /^(?:0|-1|[Nn](?:a|an|il)|none)$/;
const NO_REFERRER =
  /^(?:[(<[](?:none|null|empty|direct|organic|not set)[)>\]]|organic|direct|nobody|no[ _-]?(?:one|referr?er)|unknown|undefined|false|0{8}(?:-0{4}){3}-0{12})$/i;

export function outcomeOf(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return YES.test(word) ? true : NO.test(word) ? false : undefined;
}

export function isUnanswered(text: string): boolean {
  return isMissing(text) || NOT_YET.test(text.trim());
}

/** Whether the cell for who brought a player says that nobody did. `maybe` is for a word that could be an id too. */
export function namesNobody(text: string): boolean | 'maybe' {
  return NOBODY_OR_ID.test(text) || NO_REFERRER.test(text) ? 'maybe' : isMissing(text);
}
