// `khop/client`, for Node and browsers. All that is exported here stays, in every later release.
export { createClient, type Client, type InputOf, type Operation, type ResultOf } from './client.js';
export { KhopError } from './error.js';
export type { Subscription, SubscriptionOptions, SubscriptionStatus } from './subscription.js';
export type { CallOptions, ClientOptions } from './transport.js';

export type { Decision, RevenueBreakdown } from '../api/audit.js';
export type { Calibration } from '../api/calibration.js';
export type { Story } from '../api/story.js';
export type { Verification } from '../api/verification.js';
export type { CampaignUser } from '../api/campaign-users.js';
export type { Day } from '../api/days.js';
export type { Campaign } from '../api/campaigns.js';
export type { CommandResult } from '../api/commands.js';
export type { OutcomesImport } from '../api/imports.js';
export type { Warning } from '../api/common.js';
export type { Role } from '../api/endpoint.js';
export type { Deletion, Erasure, ErasureLedger } from '../api/erasures.js';
export type { ListImport, SharedExclusionChange } from '../api/exclusions.js';
export type { CampaignEvent, EventType } from '../api/events.js';
export type { Estimates } from '../api/estimates.js';
export type { Key } from '../api/keys.js';
export type { MovePreview } from '../api/moves.js';
export type { Network, NetworkPreview, NetworkUser, Understood } from '../api/networks.js';
export type { Problem, ProblemCode } from '../api/problems.js';
export type { EdgeOutcome, Friend, Invitation, Neighbourhood, Participant } from '../api/realization.js';
export type { Recommendation, Recommendations } from '../api/recommendations.js';
export type { Simulation, StrategyResult } from '../api/simulations.js';
export type { Webhook, WebhookDelivery, WebhookMessage } from '../api/webhooks.js';
