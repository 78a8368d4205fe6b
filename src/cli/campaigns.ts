import { Option, type Command } from 'commander';
import { describeAudience } from '../api/audience.js';
import { Strategy } from '../api/common.js';
import { CampaignStatus } from '../api/events.js';
import { describeEvent } from '../api/words.js';
import type { Campaign, CommandResult, InputOf } from '../client/index.js';
import { audienceFields, withAudienceOptions, type AudienceOptions } from './audience.js';
import { learningOf, withLearningOptions, type LearningOptions } from './estimates.js';
import { addDeletionCommands } from './erasures.js';
import { EXIT, Failure } from './exit.js';
import { addMoveCommand } from './move.js';
import { examples, revenue, whole } from './options.js';
import { facts, figure, show, table } from './output.js';
import { clientOf, collect, findNetwork, onCampaign, remoteCommand } from './remote.js';

export function standing({ revenue, invitationsSent, budget }: Campaign): string {
  return `Revenue ${figure(revenue)}, with ${invitationsSent} of ${budget} invitations sent.`;
}

export function describeResult({ event, campaign }: CommandResult, nameOf?: (user: string) => string): string {
  return `${event ? `Event ${event.version}: ${describeEvent(event, nameOf)}.` : 'That told nothing new.'}\n${standing(campaign)}`;
}

function describe(campaign: Campaign): string {
  return facts({
    Campaign: campaign.name,
    Id: campaign.id,
    Network: campaign.networkId,
    Status: `${campaign.status}, at version ${campaign.version}`,
    Strategy: campaign.strategy,
    'Revenue per hop': campaign.revenuePerHop.join(', '),
    'Answer within': campaign.answerWithinSeconds ? `${figure(campaign.answerWithinSeconds)} s` : undefined,
    Learns: campaign.learn ? ['from its own outcomes', ...campaign.learnFrom].join(', and from ') : undefined,
    Audience: campaign.audience.length > 0 ? describeAudience(campaign.audience) : undefined,
    'Skips invited in': campaign.skipInvitedIn.join(', ') || undefined,
    Invitations: `${campaign.invitationsSent} of ${campaign.budget}`,
    'Participants by hop': campaign.participantsByHop.join(', '),
    Revenue: figure(campaign.revenue),
  });
}

interface CreateOptions
  extends AudienceOptions, LearningOptions, Pick<InputOf<'createCampaign'>, 'budget' | 'strategy' | 'seed'> {
  network: string;
  revenue: number[];
  answerWithin?: number;
}

export function addCampaignCommands(program: Command): void {
  const campaigns = program.command('campaigns').description('start, list, show, change and move campaigns');
  examples(
    campaigns,
    'campaigns create spring --network friends --budget 30 --revenue 8,6,4',
    'campaigns update spring --status paused',
  );

  remoteCommand(campaigns, 'list', 'list the campaigns', { isDefault: true }).action(
    async (_options, command: Command) => {
      show(command, { items: await collect(clientOf(command).all('listCampaigns', {})) }, ({ items }) =>
        table(
          ['id', 'name', 'status', '>invitations', '>revenue'],
          items.map((item) => [
            item.id.slice(0, 8),
            item.name,
            item.status,
            `${item.invitationsSent}/${item.budget}`,
            figure(item.revenue),
          ]),
          'No campaigns yet. Start one with `khop campaigns create`.',
        ),
      );
    },
  );

  const create = remoteCommand(campaigns, 'create <name>', 'start a campaign')
    .requiredOption('--network <network>', 'its name or id')
    .requiredOption('--budget <n>', 'invitations that may be sent', whole(0))
    .requiredOption('--revenue <list>', 'what a participant earns at hop 0, 1, … k', revenue)
    .addOption(new Option('--strategy <name>').choices(Strategy.options).default('algorithm2'))
    .option('--seed <n>', 'for the strategies that draw at random', whole(0))
    .option('--answer-within <seconds>', 'after this an invitation expires, and an open game completes', whole(1))
    .action(
      async (
        name: string,
        { network, revenue: revenuePerHop, answerWithin, budget, strategy, seed, ...options }: CreateOptions,
      ) => {
        const khop = clientOf(create);
        const { id: networkId } = await findNetwork(khop, network);
        show(
          create,
          await khop.createCampaign({
            networkId,
            name,
            budget,
            revenuePerHop,
            strategy,
            seed,
            answerWithinSeconds: answerWithin,
            ...(await audienceFields(khop, networkId, options)),
            ...(await learningOf(khop, options)),
          }),
          describe,
        );
      },
    );
  examples(
    withAudienceOptions(withLearningOptions(create)),
    'campaigns create spring --network friends --budget 30 --revenue 8,6,4 --answer-within 86400',
    'campaigns create autumn --network friends --budget 200 --revenue 8,6,4 --learn --learn-from spring',
    "campaigns create summer --network friends --budget 30 --revenue 8,6 --audience 'age>=18' --skip-invited-in spring",
  );

  remoteCommand(campaigns, 'show <campaign>', 'show a campaign')
    .option('--at <version>', 'as of this event', whole(1))
    .action(
      onCampaign<{ at?: number }>(async ({ khop, id, options, command }) =>
        show(command, await khop.getCampaign({ id, version: options.at }), describe),
      ),
    );

  const update = remoteCommand(
    campaigns,
    'update <campaign>',
    'rename, pause, close or reopen a campaign, or change its budget, audience or learning',
  )
    .option('--name <name>')
    .option('--budget <n>', 'never below what is spent', whole(0))
    .addOption(new Option('--status <status>').choices(CampaignStatus.options));
  withAudienceOptions(withLearningOptions(update))
    .option('--no-audience', 'invite anyone')
    .option('--no-skip-invited-in', 'skip nobody')
    .action(
      onCampaign<Pick<InputOf<'updateCampaign'>, 'name' | 'budget' | 'status'> & AudienceOptions & LearningOptions>(
        async ({ khop, id, campaign, options }) => {
          if (Object.keys(options).length === 0)
            throw new Failure('Say what to change, such as --name, --budget or --status.', EXIT.usage);
          const { audience, skipInvitedIn } = await audienceFields(khop, campaign.networkId, options);
          const learning = await learningOf(khop, options);
          show(
            update,
            await khop.updateCampaign({ id, ...options, ...learning, audience, skipInvitedIn }),
            describeResult,
          );
        },
      ),
    );

  addMoveCommand(campaigns);

  addDeletionCommands(campaigns);
}
