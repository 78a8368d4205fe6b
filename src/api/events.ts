import { z } from 'zod';
import { Audience } from './audience.js';
import { Strategy, Time } from './common.js';
import { EstimatesUpdated } from './fitted.js';

/** The actor of what khop does by itself, such as by the clock. */
export const CLOCK_ACTOR = 'khop';

export const CampaignStatus = z.enum(['active', 'paused', 'closed']);
export type CampaignStatus = z.infer<typeof CampaignStatus>;

export const InvitationStatus = z.enum(['pending', 'accepted', 'rejected', 'expired']);

const Figures = z.object({ user: z.string(), gain: z.number(), expectedRevenue: z.number() });

export const Advice = z
  .object({
    version: z.int().describe('The version that the figures were computed for'),
    recommended: z.array(Figures).describe('The top recommendations, as many as there were users invited'),
    chosen: z.array(Figures).describe('The same figures for the users invited'),
  })
  .meta({ id: 'Advice', description: 'What khop advised when an invitation was sent' });
export type Advice = z.infer<typeof Advice>;

export const ReportedEdge = z.object({
  source: z.string(),
  target: z.string(),
  joined: z.boolean(),
  occurredAt: Time.optional(),
});
export type ReportedEdge = z.infer<typeof ReportedEdge>;

/** The same text for an edge, whichever end comes first. No id holds a line end. */
export const pairKey = (a: string, b: string) => (a < b ? `${a}\n${b}` : `${b}\n${a}`);

const Digest = z.string().describe("SHA-256 over the network's stored contents");

/** The terms that say whom a campaign may invite and how it learns. One that is absent is off. */
const Choices = {
  learn: z.boolean().optional(),
  learnFrom: z.array(z.uuid()).optional(),
  audience: Audience.optional(),
  skipInvitedIn: z.array(z.uuid()).optional(),
};

const Salted = {
  salt: z.string().optional().describe('Random, so that the hash confirms no guess at an id that has been erased'),
};

const Reported = {
  ...Salted,
  occurredAt: Time.optional().describe('When it happened, if the sender said so'),
  added: z
    .object({ users: z.int(), edges: z.int() })
    .optional()
    .describe("How many users and edges it added to the campaign's graph"),
  import: z
    .object({ file: z.string(), first: z.int().describe("The version of the import's first event") })
    .optional()
    .describe('The import that it is part of'),
};

/** What each type of event says. Events are kept for ever: add types and optional fields, and change none. */
const DATA = {
  campaign_created: z.object({
    campaignId: z.uuid().optional(),
    networkId: z.uuid(),
    networkDigest: Digest.optional(),
    name: z.string(),
    budget: z.int(),
    revenuePerHop: z.array(z.number()),
    strategy: Strategy,
    seed: z.int(),
    answerWithinSeconds: z.int().nullable(),
    ...Choices,
  }),
  campaign_updated: z.object({
    name: z.string().optional(),
    budget: z.int().optional(),
    status: CampaignStatus.optional(),
    ...Choices,
  }),
  campaign_moved: z.object({ networkId: z.uuid(), networkDigest: Digest, from: z.uuid() }),
  users_invited: z.object({
    users: z.array(z.string()),
    advice: Advice.optional().describe('Absent when it could not be computed in time'),
    ...Reported,
  }),
  outcome_recorded: z.object({
    user: z.string().optional(),
    accepted: z.boolean().optional(),
    edges: z.array(ReportedEdge).optional(),
    complete: z.boolean().optional(),
    advice: Advice.optional().describe('When the answer also counts as the invitation'),
    ...Reported,
  }),
  games_completed: z.object({ users: z.array(z.string()), ...Reported }),
  event_retracted: z.object({
    version: z.int().describe('The event that no longer counts'),
    versions: z.array(z.int()).optional().describe('If a whole import is retracted, all of its events'),
    reason: z.string(),
    users: z.array(z.string()).describe('Whose invitation or answer it was'),
    ...Salted,
  }),
  exclusions_changed: z.object({ users: z.array(z.string()), excluded: z.boolean(), ...Salted }),
  invitation_expired: z.object({ user: z.string(), ...Salted }),
  game_completed: z.object({ user: z.string(), ...Salted }),
  estimates_updated: EstimatesUpdated.extend(Salted),
  users_erased: z.object({
    standIns: z.array(z.string()).describe('The ids that stand in for those erased'),
    events: z
      .array(z.object({ version: z.int(), hash: z.string() }))
      .describe('Each event that was rewritten, with the hash that it gives now. Its stored hash stays.'),
    networks: z.array(z.object({ networkId: z.uuid(), before: Digest, after: Digest })),
  }),
};

export type EventType = keyof typeof DATA;
export const EventType = z.enum(Object.keys(DATA) as [EventType]);
export type EventData<Type extends EventType> = z.infer<(typeof DATA)[Type]>;

/** Whether events of this type can name a person, and so are salted. */
export const isSalted = (type: EventType) => 'salt' in DATA[type].shape;

/** The events that a correction retracts. */
export const retractedBy = ({ version, versions }: EventData<'event_retracted'>) => versions ?? [version];

function eventOf<Type extends EventType>(type: Type) {
  return z.object({
    version: z.int(),
    type: z.literal(type),
    at: Time,
    actor: z.string().describe('The name of the key that sent the command; `khop` for what happens by the clock'),
    data: DATA[type],
    revenue: z.number().describe("The campaign's revenue after this event"),
    hash: z.string().describe('SHA-256 over this event and the hash before it'),
  });
}

export const CampaignEvent = z
  .discriminatedUnion('type', [
    eventOf('campaign_created'),
    eventOf('campaign_updated'),
    eventOf('users_invited'),
    eventOf('outcome_recorded'),
    eventOf('event_retracted'),
    eventOf('exclusions_changed'),
    eventOf('invitation_expired'),
    eventOf('game_completed'),
    eventOf('games_completed'),
    eventOf('campaign_moved'),
    eventOf('estimates_updated'),
    eventOf('users_erased'),
  ])
  .meta({ id: 'Event' });
export type CampaignEvent = z.infer<typeof CampaignEvent>;
