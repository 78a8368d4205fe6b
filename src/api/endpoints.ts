// Every endpoint under its id, and nothing else.
export { getCalibration, getRevenue, getStory, listDecisions, listEvents, verifyCampaign } from './audit.js';
export { createCampaign, getCampaign, listCampaigns } from './campaigns.js';
export { correct, exclude, importOutcomes, invite, recordOutcome, updateCampaign } from './commands.js';
export { createKey, getOwnKey, listKeys, revokeKey } from './keys.js';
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
