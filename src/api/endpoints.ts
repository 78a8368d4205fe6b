// Every endpoint under its id, and nothing else.
export { getRevenue, listDecisions, listEvents } from './audit.js';
export { getCalibration } from './calibration.js';
export { listCampaignUsers } from './campaign-users.js';
export { getDays } from './days.js';
export { getEstimates } from './estimates.js';
export { getStory } from './story.js';
export { verifyCampaign } from './verification.js';
export { createCampaign, getCampaign, listCampaigns } from './campaigns.js';
export { completeGames, correct, exclude, invite, recordOutcome, updateCampaign } from './commands.js';
export { checkOutcomes, importOutcomes } from './imports.js';
export {
  createErasure,
  deleteCampaign,
  getErasure,
  getErasureLedger,
  listDeletions,
  listErasures,
  repeatErasures,
} from './erasures.js';
export {
  excludeEverywhere,
  importExclusions,
  importSharedExclusions,
  listSharedExclusionChanges,
  listSharedExclusions,
} from './exclusions.js';
export { createKey, getOwnKey, listKeys, revokeKey } from './keys.js';
export { previewMove } from './moves.js';
export {
  createNetwork,
  createSampleNetwork,
  deleteNetwork,
  exportNetwork,
  getNetwork,
  getNetworkUser,
  listNetworks,
  listNetworkUsers,
  previewNetwork,
} from './networks.js';
export {
  getNeighbourhood,
  listEdges,
  listExclusions,
  listFriends,
  listInvitations,
  listParticipants,
} from './realization.js';
export { getGains, getRecommendations } from './recommendations.js';
export { cancelSimulation, createSimulation, getSimulation, listSimulations } from './simulations.js';
export { getHealth, getMetrics, getReadiness } from './service.js';
export {
  createWebhook,
  deleteWebhook,
  getWebhook,
  listWebhookDeliveries,
  listWebhooks,
  replayWebhook,
  rotateWebhookSecret,
  testWebhook,
  updateWebhook,
} from './webhooks.js';
