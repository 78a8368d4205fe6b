// A campaign as a list of facts that is replayed whole for every question.
import { Reference } from './reference.js';

const keyOf = (a, b) => [a, b].sort().join(' ');

/** ψ by user id, on a network `{ids, acceptance, edges: [[id, id, probability]]}` and the additions to it. */
class Psi {
  addedUsers = [];
  statuses = new Map();
  completed = new Set();
  excluded = new Set();
  /** By `keyOf`. An edge that joined and that the network lacks is an addition. */
  outcomes = new Map();

  constructor(network, revenuePerHop) {
    Object.assign(this, { network, revenuePerHop });
  }

  get ids() {
    return [...this.network.ids, ...this.addedUsers];
  }

  isStored(key) {
    return this.network.edges.some(([a, b]) => keyOf(a, b) === key);
  }

  hasEdge({ source, target }) {
    return this.isStored(keyOf(source, target)) || this.outcomes.has(keyOf(source, target));
  }

  include(id) {
    if (!this.ids.includes(id)) this.addedUsers.push(id);
    return id;
  }

  /** The same ψ on a network that had the additions from the start. */
  reference() {
    const { ids, network } = this;
    const number = (id) => ids.indexOf(id);
    const mean = network.acceptance.reduce((sum, chance) => sum + chance) / network.ids.length;
    const added = [...this.outcomes.keys()].filter((key) => !this.isStored(key)).map((key) => [...key.split(' '), 0.5]);
    const reference = new Reference(
      {
        acceptance: ids.map((_, user) => network.acceptance[user] ?? mean),
        edges: [...network.edges, ...added].map(([a, b, chance]) => [number(a), number(b), chance]),
      },
      this.revenuePerHop,
    );
    for (const [id, status] of this.statuses) reference.statuses.set(number(id), status);
    for (const name of ['completed', 'excluded']) for (const id of this[name]) reference[name].add(number(id));
    for (const [key, outcome] of this.outcomes)
      reference.outcomes.set(reference.edgeBetween(...key.split(' ').map(number)), outcome);
    return reference;
  }

  complete(id) {
    if (this.statuses.get(id) !== 'accepted') return;
    const [reference, { ids }] = [this.reference(), this];
    reference.observe({ kind: 'complete', user: ids.indexOf(id) });
    this.completed.add(id);
    for (const [edge, outcome] of reference.outcomes) {
      const [a, b] = reference.network.edges[edge];
      this.outcomes.set(keyOf(ids[a], ids[b]), outcome);
    }
  }

  move(network) {
    const before = this.ids;
    this.network = network;
    for (const [key, outcome] of this.outcomes)
      if (outcome !== 'joined' && !this.isStored(key)) this.outcomes.delete(key);
    const named = [
      ...this.statuses.keys(),
      ...this.excluded,
      ...[...this.outcomes.keys()].flatMap((key) => key.split(' ')),
    ];
    this.addedUsers = before.filter((id) => named.includes(id) && !network.ids.includes(id));
  }

  take({ type, user, users, accepted, edges = [], complete, excluded }) {
    if (type === 'invite')
      for (const id of users) if (!this.statuses.has(this.include(id))) this.statuses.set(id, 'pending');
    if (type === 'exclude') for (const id of users) this.excluded[excluded ? 'add' : 'delete'](this.include(id));
    if (type === 'invitation_expired' && this.statuses.get(user) === 'pending') this.statuses.set(user, 'expired');
    if (type === 'complete') for (const id of users) this.complete(id);
    if (accepted !== undefined) this.statuses.set(this.include(user), accepted ? 'accepted' : 'rejected');
    for (const edge of edges) {
      const key = keyOf(this.include(edge.source), this.include(edge.target));
      if (edge.joined || this.hasEdge(edge)) this.outcomes.set(key, edge.joined ? 'joined' : 'declined');
    }
    if (complete || type === 'game_completed') this.complete(user);
  }

  inFlight() {
    return this.reference()
      .inFlight()
      .map((user) => this.ids[user]);
  }
}

export class CampaignModel {
  /** Event n is `facts[n - 1]`. */
  facts = [{ type: 'created' }];

  /** @param networks By id. The campaign starts on the first. */
  constructor(networks, terms) {
    this.networks = networks;
    this.terms = terms;
  }

  stateAt(version = this.facts.length) {
    const facts = this.facts.slice(0, version);
    const retracted = facts.filter(({ type }) => type === 'correct').map((fact) => fact.version);
    const [[networkId, network]] = this.networks;
    const state = Object.assign(new Psi(network, this.terms.revenuePerHop), {
      budget: this.terms.budget,
      status: 'active',
      networkId,
      retracted,
    });
    for (const [index, fact] of facts.entries()) {
      if (retracted.includes(index + 1)) continue;
      if (fact.networkId && fact.networkId !== state.networkId) state.move(this.networks.get(fact.networkId));
      if (fact.type === 'patch') Object.assign(state, fact);
      else state.take(fact);
    }
    return state;
  }

  /** Everything that the service shows of a version. */
  viewAt(version) {
    const state = this.stateAt(version);
    const { ids, status, budget, networkId } = state;
    const reference = state.reference();
    const inOrder = (some) => ids.filter((id) => some.includes(id));
    return {
      campaign: { status, budget, networkId, invitationsSent: state.statuses.size, revenue: reference.revenue() },
      users: ids,
      invitations: [...state.statuses].map(([user, status]) => `${user} ${status} ${state.completed.has(user)}`),
      participants: reference.hops().flatMap((hop, user) => (hop < Infinity ? `${ids[user]} ${hop}` : [])),
      edges: [...state.outcomes].map(([key, outcome]) => `${inOrder(key.split(' '))} ${outcome}`).sort(),
      excluded: inOrder([...state.excluded]),
    };
  }

  /** A command as it is recorded: without what it skips, and with the users that it stands for. */
  #resolved(command) {
    const state = this.stateAt();
    if (command.count) return { ...command, users: this.recommend(command.count).map(({ user }) => user) };
    if (command.type === 'complete') {
      const before = JSON.stringify(this.viewAt());
      const changesSomething = (user) => {
        this.facts.push({ type: 'complete', users: [user] });
        const after = JSON.stringify(this.viewAt());
        this.facts.pop();
        return after !== before;
      };
      return { ...command, users: (command.users ?? state.inFlight()).filter(changesSomething) };
    }
    if (command.unknown !== 'skip') return command;
    const edges = command.edges?.filter((edge) => state.hasEdge(edge));
    return state.ids.includes(command.user) ? { ...command, edges } : { type: command.type, edges };
  }

  /** The codes that a command may be refused with; none if it must pass. */
  refusalsOf(sent) {
    const { type, ...command } = sent.type === 'outcome' ? this.#resolved(sent) : sent;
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

    const { user, users = [], accepted, edges = [], complete, unknown } = command;
    const named = [...users, ...(user ? [user] : []), ...edges.flatMap(({ source, target }) => [source, target])];
    if (unknown !== 'add' && named.some((id) => !state.ids.includes(id))) codes.push('unknown_user');
    if (unknown !== 'add' && edges.some((edge) => !state.hasEdge(edge))) codes.push('unknown_edge');

    if (type === 'invite') invite(users, command.count);
    if (type === 'complete' && !users.every(isAnswered)) codes.push('invalid_request');
    if (type === 'patch' && command.budget < state.statuses.size) codes.push('budget_spent');
    if (type === 'outcome') {
      if (accepted !== undefined && !state.statuses.has(user)) invite([user]);
      if (accepted !== undefined && isAnswered(user) && accepted !== (state.statuses.get(user) === 'accepted'))
        codes.push('conflicting_outcome');
      if (complete && accepted === undefined && !isAnswered(user)) codes.push('invalid_request');
      const opposes = ({ source, target, joined }) =>
        state.outcomes.get(keyOf(source, target)) === (joined ? 'declined' : 'joined');
      if (edges.some(opposes)) codes.push('conflicting_outcome');
    }
    if (type === 'correct' && !state.retracted.includes(command.version)) {
      const target = this.facts[command.version - 1];
      const isUnanswered = target.type === 'invite' && !target.users.some(isAnswered);
      if (!isUnanswered && !['outcome', 'complete'].includes(target.type)) codes.push('cannot_retract');
    }
    return codes;
  }

  recommend(limit) {
    const state = this.stateAt();
    if (state.status !== 'active') return [];
    const items = state.reference().recommend(this.terms.strategy, Math.min(limit, state.budget - state.statuses.size));
    return items.map((item) => ({ ...item, user: state.ids[item.user] }));
  }

  /** Takes a command that passes. Returns whether it is an event. */
  add(command) {
    const isNewCorrection = command.type === 'correct' && !this.stateAt().retracted.includes(command.version);
    const before = JSON.stringify(this.viewAt());
    this.facts.push(this.#resolved(command));
    if (isNewCorrection || JSON.stringify(this.viewAt()) !== before) return true;
    this.facts.pop();
    return false;
  }
}
