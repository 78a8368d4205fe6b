import { createElement } from 'react';
import { retractedBy } from '../../api/events.js';
import { plural } from '../../api/words.js';
import type { CampaignEvent, CommandResult, OutcomesImport } from '../../client/index.js';
import { reloadCampaign, useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { showToast } from '../ui/toasts.js';
import { EventWords } from './labels.js';
import { noteCampaign } from './use-live.js';

export const isRetractable = ({ type }: CampaignEvent) =>
  type === 'users_invited' || type === 'outcome_recorded' || type === 'games_completed';

/** The toast's action that retracts an event, or the whole import that it is part of. */
function undoOf(id: string, version: number, wholeImport?: true) {
  async function undo() {
    const result = await khop().correct({ id, version, wholeImport, reason: 'Undone right after it was recorded' });
    const count = result.event?.type === 'event_retracted' ? retractedBy(result.event.data).length : 0;
    announce(result, count > 1 ? `Retracted ${plural(count, 'event')}` : undefined);
  }
  return {
    label: 'Undo',
    run: () => void undo().catch((error: Error) => showToast({ text: error.message, bad: true })),
  };
}

/** Shows what a command did, without waiting for the socket, and offers to undo it. */
export function announce({ event, campaign }: CommandResult, text?: string): void {
  noteCampaign(campaign);
  if (!event) return showToast({ text: 'Nothing changed: that told khop nothing new.' });
  void reloadCampaign(campaign.id);
  const action = isRetractable(event) ? undoOf(campaign.id, event.version) : undefined;
  showToast({ text: text ?? createElement(EventWords, { event, campaign }), action });
}

export function announceImport({ events, firstVersion, campaign }: OutcomesImport, text?: string): void {
  noteCampaign(campaign);
  void reloadCampaign(campaign.id);
  const action = firstVersion === null ? undefined : undoOf(campaign.id, firstVersion, true);
  showToast({ text: text ?? `Recorded ${plural(events, 'event')} from the file`, action });
}

/** A campaign's command behind a lone button: both its result and its error appear as a toast. */
export function useAction<Input = void>(run: (input: Input) => Promise<CommandResult>) {
  async function act(input: Input) {
    const result = await run(input);
    announce(result);
    return result;
  }
  return useCommand(act, { toast: true });
}
