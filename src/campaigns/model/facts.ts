import { EventType, type EventData } from '../../api/events.js';
import { quote, Refusal } from '../../api/problems.js';

/** What an event says, before it has a place in the log. */
export type Fact = { [Type in EventType]: { type: Type; data: EventData<Type> } }[EventType] & {
  /** No part of the event. Spares a large outcome its second look-ups: each edge's number or -1, and its two ends. */
  found?: number[];
};

/** A fact's place in the log. */
export interface Stamp {
  version: number;
  at: string;
}

const KNOWN_TYPES = new Set<string>(EventType.options);

/** Passing over an event would leave a wrong state under a right hash. */
export function checkKnown({ type, version }: { type: string; version: number }): void {
  if (KNOWN_TYPES.has(type)) return;
  throw new Refusal(
    'unavailable',
    `Event ${version} has the unknown type ${quote(type)}, so a newer khop wrote it. Upgrade this instance.`,
  );
}
