// Checks the chain of a log that was exported as NDJSON. It needs no server and no network, so it replays nothing.
import { z } from 'zod';
import type { CampaignEvent } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { Verification } from '../api/verification.js';
import { ChainCheck } from './chain-check.js';

const ExportedEvent = z.object({
  version: z.int(),
  type: z.string(),
  at: z.string(),
  actor: z.string(),
  data: z.looseObject({}),
  revenue: z.number(),
  hash: z.string(),
});

/** @param campaignId Every hash covers it. A log whose first event does not state it cannot be checked without. */
export async function verifyExport(
  lines: AsyncIterable<string> | Iterable<string>,
  { campaignId, head }: { campaignId?: string; head?: string },
): Promise<Verification> {
  let chain: ChainCheck | undefined;
  let line = 0;
  for await (const text of lines) {
    line++;
    if (text.trim() === '') continue;
    const event = eventIn(text.trim(), line);
    if (!chain && event.version > 1)
      throw new Refusal(
        'unreadable_file',
        `The file starts at event ${event.version}. Export the whole history, oldest first and with no filter.`,
      );
    (chain ??= new ChainCheck(campaignId ?? campaignIdIn(event), head)).add(event);
  }
  if (!chain) throw new Refusal('unreadable_file', 'The file holds no events. Export the history as NDJSON again.');
  const verdict = chain.verdict();
  if (campaignId !== undefined && verdict.fault?.version === 1 && verdict.fault.code === 'hash_mismatch')
    verdict.fault.detail += ` Or the log is not that of campaign ${campaignId}.`;
  return verdict;
}

function eventIn(text: string, line: number): CampaignEvent {
  try {
    const json: unknown = JSON.parse(text);
    ExportedEvent.parse(json);
    return json as CampaignEvent;
  } catch {
    const remedy = text.startsWith('version,')
      ? 'CSV is not exact enough to check: export the history as NDJSON.'
      : 'The file is cut short or damaged, or is no NDJSON export of a history.';
    throw new Refusal('unreadable_file', `Line ${line} is not an event. ${remedy}`, { line });
  }
}

function campaignIdIn(first: CampaignEvent): string {
  if (first.type === 'campaign_created' && first.data.campaignId) return first.data.campaignId;
  throw new Refusal(
    'invalid_request',
    "This log does not state its campaign's id, which every hash covers. Give the id with --campaign.",
  );
}
