import { describeEvent, plural } from '../../api/words.js';
import type { CampaignEvent, CommandResult, OutcomesImport } from '../../client/index.js';
import { reloadCampaign, useCommand } from '../app/queries.js';
import { khop } from '../app/session.js';
import { showToast } from '../ui/toasts.js';
import { noteCampaign } from './use-live.js';

export const isRetractable = ({ type }: CampaignEvent) => type === 'users_invited' || type === 'outcome_recorded';

/** Each event takes a correction of its own, and each correction a replay. */
const MOST_UNDONE = 200;

/** The toast's action that retracts these events, in this order. */
function undoOf(id: string, versions: number[]) {
  async function undo() {
    let result: CommandResult | undefined;
    for (const version of versions)
      result = await khop().correct({ id, version, reason: 'Undone right after it was recorded' });
    if (result) announce(result, versions.length > 1 ? `Retracted ${plural(versions.length, 'event')}` : undefined);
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
  const action = isRetractable(event) ? undoOf(campaign.id, [event.version]) : undefined;
  showToast({ text: text ?? describeEvent(event), action });
}

export function announceImport({ events, campaign }: OutcomesImport): void {
  noteCampaign(campaign);
  const newestFirst = Array.from({ length: events }, (_, index) => campaign.version - index);
  const action = events > 0 && events <= MOST_UNDONE ? undoOf(campaign.id, newestFirst) : undefined;
  showToast({ text: `Recorded ${plural(events, 'event')} from the file`, action });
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
