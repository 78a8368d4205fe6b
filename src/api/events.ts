import { z } from 'zod';
import { Strategy, Time } from './common.js';

/** The actor of what happens by the clock. */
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

export const ReportedEdge = z.object({ source: z.string(), target: z.string(), joined: z.boolean() });
export type ReportedEdge = z.infer<typeof ReportedEdge>;

/** The same text for an edge, whichever end comes first. No id holds a line end. */
export const pairKey = (a: string, b: string) => (a < b ? `${a}\n${b}` : `${b}\n${a}`);

/** What each type of event says. Events are kept for ever: add types and optional fields, and change none. */
const DATA = {
  campaign_created: z.object({
    networkId: z.uuid(),
    name: z.string(),
    budget: z.int(),
    revenuePerHop: z.array(z.number()),
    strategy: Strategy,
    seed: z.int(),
    answerWithinSeconds: z.int().nullable(),
  }),
  campaign_updated: z.object({
    name: z.string().optional(),
    budget: z.int().optional(),
    status: CampaignStatus.optional(),
  }),
  users_invited: z.object({
    users: z.array(z.string()),
    advice: Advice.optional().describe('Absent when it could not be computed in time'),
  }),
  outcome_recorded: z.object({
    user: z.string().optional(),
    accepted: z.boolean().optional(),
    edges: z.array(ReportedEdge).optional(),
    complete: z.boolean().optional(),
    advice: Advice.optional().describe('When the answer also counts as the invitation'),
  }),
  event_retracted: z.object({
    version: z.int().describe('The event that no longer counts'),
    reason: z.string(),
    users: z.array(z.string()).describe('Whose invitation or answer it was'),
  }),
  exclusions_changed: z.object({ users: z.array(z.string()), excluded: z.boolean() }),
  invitation_expired: z.object({ user: z.string() }),
  game_completed: z.object({ user: z.string() }),
};

export type EventType = keyof typeof DATA;
export const EventType = z.enum(Object.keys(DATA) as [EventType]);
export type EventData<Type extends EventType> = z.infer<(typeof DATA)[Type]>;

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
  ])
  .meta({ id: 'Event' });
export type CampaignEvent = z.infer<typeof CampaignEvent>;
