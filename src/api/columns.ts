// The columns of each list as CSV. Programs read these files: add columns at the end, and change none.
import type { Columns } from './csv.js';
import type { Day } from './days.js';
import type { Named } from './names.js';
import type { Invitation, Participant } from './realization.js';
import type { Recommendation } from './recommendations.js';

export const USER_COLUMNS: Columns<Named> = [
  ['user', ({ user }) => user],
  ['label', ({ label }) => label],
];

export const INVITATION_COLUMNS: Columns<Invitation> = [
  ...USER_COLUMNS,
  ['status', ({ status }) => status],
  ['complete', ({ complete }) => complete],
  ['wave', ({ invitedVersion }) => invitedVersion],
  ['invited_at', ({ invitedAt }) => invitedAt],
  ['due_at', ({ dueAt }) => dueAt],
];

export const participantColumns = (revenuePerHop: number[]): Columns<Participant> => [
  ...USER_COLUMNS,
  ['hop', ({ hop }) => hop],
  ['initiator', ({ initiator }) => initiator],
  ['via', ({ via }) => via],
  ['revenue', ({ hop }) => revenuePerHop[hop]],
];

export const RECOMMENDATION_COLUMNS: Columns<Recommendation> = [
  ...USER_COLUMNS,
  ['expected_revenue', ({ expectedRevenue }) => expectedRevenue],
  ['acceptance', ({ acceptance }) => acceptance],
  ['overlap_cost', ({ overlapCost }) => overlapCost],
  ['gain', ({ gain }) => gain],
  ['current_hop', ({ currentHop }) => currentHop],
  ['rests_on_open_games', ({ restsOnOpenGames }) => restsOnOpenGames],
  ['guessed', ({ guessed }) => guessed],
  ['exploring', ({ exploring }) => exploring],
];

export const dayColumns = (revenuePerHop: number[]): Columns<Day> => [
  ['day', ({ day }) => day],
  ['participants', ({ participants }) => participants],
  ['revenue', ({ revenue }) => revenue],
  ['total_participants', ({ totalParticipants }) => totalParticipants],
  ['total_revenue', ({ totalRevenue }) => totalRevenue],
  ...revenuePerHop.map((_, hop): Columns<Day>[number] => [`total_at_hop_${hop}`, ({ totalByHop }) => totalByHop[hop]]),
];
