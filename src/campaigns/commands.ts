// From a validated body to a command. Whatever a command needs from the database is read here, so that deciding is pure.
import * as api from '../api/commands.js';
import type { Output } from '../api/endpoint.js';
import type { LiveCommand } from '../api/live.js';
import type { Database } from '../db/database.js';
import { idIn } from '../http/route.js';
import type { NetworkCache } from '../networks/cache.js';
import { findNetwork, noSuchNetwork } from '../networks/storage.js';
import type { Command } from './model/command.js';
import { correct } from './model/corrections.js';
import { exclude, invite } from './model/invitations.js';
import { completeGames, recordOutcome } from './model/outcomes.js';
import { withStandIns } from './model/screen.js';
import { update } from './model/settings.js';
import { noSuchCampaign } from './store/head.js';
import { readEvents } from './store/log.js';

type CommandOf = (body: never, campaignId: string, database: Database) => Command | Promise<Command>;

/** The commands that both REST and the socket take, by their names on the socket. */
export const COMMANDS: Record<LiveCommand, CommandOf> = {
  invite,
  outcome: withStandIns(recordOutcome),
  complete: withStandIns(completeGames),
  exclude,
  async correct(body: Output<typeof api.correct, 'body'>, id, { prisma }) {
    const [target] = await readEvents(prisma, id, { after: body.version - 1, through: body.version });
    return correct(body, target);
  },
};

export async function updateCommand(
  { database, networks }: { database: Database; networks: NetworkCache },
  { networkId, ...wanted }: Output<typeof api.updateCampaign, 'body'>,
): Promise<Command> {
  const move = networkId === undefined ? undefined : await networkToUse({ database, networks }, networkId);
  return update({ ...wanted, ...(await namedCampaigns(database, wanted)), move });
}

/** A network that a request names. */
export async function networkToUse(
  { database, networks }: { database: Database; networks: NetworkCache },
  text: string,
) {
  const { id } = await findNetwork(database, idIn(text, noSuchNetwork));
  return networks.get(id);
}

/** The campaigns that a request names, each once. All must exist. */
export async function namedCampaigns({ prisma }: Database, body: { learnFrom?: string[]; skipInvitedIn?: string[] }) {
  async function check(texts: string[] | undefined): Promise<string[] | undefined> {
    if (!texts?.length) return texts;
    const ids = [...new Set(texts.map((text) => idIn(text, noSuchCampaign)))];
    const found = await prisma.campaign.findMany({ where: { id: { in: ids } }, select: { id: true } });
    const missing = ids.find((id) => !found.some((row) => row.id === id));
    if (missing) throw noSuchCampaign(missing);
    return ids;
  }
  return { learnFrom: await check(body.learnFrom), skipInvitedIn: await check(body.skipInvitedIn) };
}
