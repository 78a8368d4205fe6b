// A campaign as a list of facts that is replayed whole for every question.
import { Reference } from './reference.js';

export class CampaignModel {
  /** Event n is `facts[n - 1]`. */
  facts = [{ type: 'created' }];

  constructor(network, terms) {
    this.network = network;
    this.terms = terms;
  }

  stateAt(version = this.facts.length) {
    const facts = this.facts.slice(0, version);
    const retracted = facts.filter(({ type }) => type === 'correct').map((fact) => fact.version);
    const state = Object.assign(new Reference(this.network, this.terms.revenuePerHop), {
      budget: this.terms.budget,
      status: 'active',
      retracted,
    });
    const complete = (user) => state.statuses.get(user) === 'accepted' && state.observe({ kind: 'complete', user });
    for (const [index, { type, ...fact }] of facts.entries()) {
      const { user, users, accepted, edges = [] } = fact;
      if (retracted.includes(index + 1)) continue;
      if (type === 'invite' || type === 'exclude')
        for (const user of users) state.observe({ kind: type, user, excluded: fact.excluded });
      if (type === 'patch') Object.assign(state, fact);
      if (type === 'invitation_expired') state.observe({ kind: 'expire', user });
      if (type === 'game_completed') complete(user);
      if (type !== 'outcome') continue;
      if (accepted !== undefined) state.observe({ kind: 'answer', user, accepted });
      for (const { source, target, joined } of edges)
        state.observe({ kind: 'edges', sources: [source], targets: [target], joined: [joined] });
      if (fact.complete) complete(user);
    }
    return state;
  }

  /** Everything that the service shows of a version. */
  viewAt(version) {
    const state = this.stateAt(version);
    const hops = state.hops();
    return {
      campaign: {
        status: state.status,
        budget: state.budget,
        invitationsSent: state.statuses.size,
        revenue: state.revenue(),
      },
      invitations: [...state.statuses].map(([user, status]) => `${user} ${status} ${state.completed.has(user)}`),
      participants: hops.flatMap((hop, user) => (hop < Infinity ? `${user} ${hop}` : [])),
      edges: [...state.outcomes]
        .map(([edge, outcome]) => `${this.network.edges[edge].slice(0, 2).sort((a, b) => a - b)} ${outcome}`)
        .sort(),
      excluded: [...state.excluded].sort((a, b) => a - b),
    };
  }

  /** The codes that a command may be refused with; none if it must pass. */
  refusalsOf({ type, ...command }) {
    const state = this.stateAt();
    const codes = [];
    const isAnswered = (user) => ['accepted', 'rejected'].includes(state.statuses.get(user));
    const invite = (users, count = users.length) => {
      if (state.status !== 'active') codes.push('campaign_not_active');
      if (state.statuses.size + count > state.budget) codes.push('budget_spent');
      if (users.some((user) => state.statuses.has(user))) codes.push('already_invited');
      if (users.some((user) => state.excluded.has(user))) codes.push('user_excluded');
    };
    const changesSomething =
      type !== 'patch' || Object.entries(command).some(([field, value]) => state[field] !== value);
    if (state.status === 'closed' && changesSomething && command.status !== 'active') codes.push('campaign_not_active');
    if (type === 'invite') invite(command.users ?? [], command.count);
    if (type === 'patch' && command.budget < state.statuses.size) codes.push('budget_spent');
    if (type === 'outcome') {
      const { user, accepted, edges = [], complete } = command;
      if (accepted !== undefined && !state.statuses.has(user)) invite([user]);
      if (accepted !== undefined && isAnswered(user) && accepted !== (state.statuses.get(user) === 'accepted'))
        codes.push('conflicting_outcome');
      if (complete && accepted === undefined && !isAnswered(user)) codes.push('invalid_request');
      const opposes = ({ source, target, joined }) =>
        state.outcomes.get(state.edgeBetween(source, target)) === (joined ? 'declined' : 'joined');
      if (edges.some(opposes)) codes.push('conflicting_outcome');
    }
    if (type === 'correct' && !state.retracted.includes(command.version)) {
      const target = this.facts[command.version - 1];
      if (target.type !== 'outcome' && (target.type !== 'invite' || target.users.some(isAnswered)))
        codes.push('cannot_retract');
    }
    return codes;
  }

  recommend(limit) {
    const state = this.stateAt();
    return state.status === 'active'
      ? state.recommend(this.terms.strategy, Math.min(limit, state.budget - state.statuses.size))
      : [];
  }

  /** Takes a command that passes. Returns whether it is an event. */
  add(command) {
    const isNewCorrection = command.type === 'correct' && !this.stateAt().retracted.includes(command.version);
    const before = JSON.stringify(this.viewAt());
    const users = command.count ? this.recommend(command.count).map(({ user }) => user) : command.users;
    // An exclusion keeps only the users for whom it is news, but as it cannot be retracted that makes no difference.
    this.facts.push({ ...command, ...(users && { users }) });
    if (isNewCorrection || JSON.stringify(this.viewAt()) !== before) return true;
    this.facts.pop();
    return false;
  }
}
