import { describeEvent } from '../../api/words.js';
import type { CampaignEvent, CommandResult } from '../../client/index.js';
import { reloadCampaign, useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { showToast } from '../ui/toasts.js';
import { noteCampaign } from './use-live.js';

export const isRetractable = ({ type }: CampaignEvent) => type === 'users_invited' || type === 'outcome_recorded';

/** Shows what a command did, without waiting for the socket, and offers to undo it. */
export function announce({ event, campaign }: CommandResult): void {
  noteCampaign(campaign);
  if (!event) return showToast({ text: 'Nothing changed: that told khop nothing new.' });
  void reloadCampaign(campaign.id);
  const undo = () =>
    void khop()
      .correct({ id: campaign.id, version: event.version, reason: 'Undone right after it was recorded' })
      .then(announce, (error: Error) => showToast({ text: error.message, bad: true }));
  showToast({ text: describeEvent(event), action: isRetractable(event) ? { label: 'Undo', run: undo } : undefined });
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
