import type { MovePreview } from '../api/moves.js';
import { findEdge } from '../engine/index.js';
import type { LoadedNetwork } from '../networks/loaded.js';
import { checkAudience } from './model/audience.js';
import { movedTo } from './model/move.js';
import { pacer } from './model/pace.js';
import type { CampaignState } from './model/state.js';

export async function previewMove(state: CampaignState, network: LoadedNetwork): Promise<MovePreview> {
  checkAudience(network, state.settings.audience);
  const next = movedTo(state, network);
  const knownEdges = ({ realization }: CampaignState) => [...realization.knownEdges()].length;
  return {
    version: state.version,
    networkId: network.id,
    additionsBefore: state.graph.added,
    additionsAfter: next.graph.added,
    forgottenEdges: knownEdges(state) - knownEdges(next),
    defaulted: (['acceptance', 'probability'] as const).filter(
      (chance) => state.network.given[chance] === 'all' && network.given[chance] !== 'all',
    ),
    revenue: next.realization.revenue,
    ...(await turnover(state.network, network)),
  };
}

async function turnover(from: LoadedNetwork, to: LoadedNetwork): Promise<Pick<MovePreview, 'users' | 'edges'>> {
  const { userCount, edgeCount, offsets, friends } = from.graph;
  const pace = pacer();
  const numbers = new Int32Array(userCount);
  let [users, edges] = [0, 0];
  for (let user = 0; user < userCount; user++) {
    const number = (numbers[user] = to.users.indexOf(from.users.idOf(user)));
    if (number >= 0) users++;
    for (let slot = offsets[user]; number >= 0 && slot < offsets[user + 1] && friends[slot] < user; slot++)
      if (findEdge(to.graph, number, numbers[friends[slot]]) >= 0) edges++;
    if (user % 256 === 0) await pace();
  }
  return {
    users: { kept: users, new: to.graph.userCount - users, gone: userCount - users },
    edges: { kept: edges, new: to.graph.edgeCount - edges, gone: edgeCount - edges },
  };
}
