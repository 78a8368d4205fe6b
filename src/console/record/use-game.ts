import { useQueries, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { pairKey } from '../../api/events.js';
import { KhopError, type Friend } from '../../client/index.js';
import { khop } from '../app/session.js';
import { useCampaign } from '../campaigns/context.js';
import { hopsInGame, ticksThatCount, type Pair } from './game.js';

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A new player is unknown to khop until the game is saved. */
async function orNone(friends: Promise<Friend[]>): Promise<Friend[]> {
  try {
    return await friends;
  } catch (error) {
    if (error instanceof KhopError && error.code === 'unknown_user') return [];
    throw error;
  }
}

/** The recorder's draft: the ticks, laid over what is recorded already, and the participant whose friends are shown. */
export function useGame(initiator: string) {
  const { id, campaign } = useCampaign();
  const [ticks, setTicks] = useState(new Map<string, Pair>());
  /** The pairs that the operator has added, as they are no friends in the network. */
  const [added, setAdded] = useState(new Map<string, Pair>());
  const [visited, setVisited] = useState([initiator]);
  const [asker, setAsker] = useState(initiator);

  const lists = useQueries({
    queries: visited.map((user) => ({
      queryKey: ['listFriends', { id, user }, 'all'],
      queryFn: ({ signal }: { signal: AbortSignal }) => {
        const friends = collect(khop().all('listFriends', { id, user, limit: 10_000 }, { signal }));
        return user === initiator ? friends : orNone(friends);
      },
      // The others keep what they last read, and are not read again with every event.
      enabled: user === asker || user === initiator,
    })),
  });
  // Those who joined by earlier reports, whose lists have not been opened.
  const participants = useQuery({
    queryKey: ['listParticipants', { id, initiator }, 'all'],
    queryFn: ({ signal }) => collect(khop().all('listParticipants', { id, initiator, limit: 10_000 }, { signal })),
  });

  const recorded = [
    ...(participants.data ?? []).flatMap(({ via, user }) => (via === null ? [] : [{ source: via, target: user }])),
    ...lists.flatMap(({ data = [] }, index) =>
      data.filter(({ joined }) => joined).map(({ user }) => ({ source: visited[index], target: user })),
    ),
  ];
  const hops = hopsInGame(initiator, campaign.k, [...recorded, ...ticks.values()]);

  const named = [...(participants.data ?? []), ...lists.flatMap(({ data = [] }) => data)];

  const ticked = ticksThatCount(ticks.values(), hops, campaign.k);

  function setTicked(friends: string[], isTicked: boolean) {
    const next = new Map(ticks);
    for (const target of friends) {
      if (isTicked) next.set(pairKey(asker, target), { source: asker, target });
      else next.delete(pairKey(asker, target));
    }
    setTicks(next);
  }

  return {
    hops,
    labels: new Map(named.map(({ user, label }) => [user, label])),
    askers: [...hops].filter(([, hop]) => hop < campaign.k).map(([user]) => user),
    asker,
    visited,
    friends: lists[visited.indexOf(asker)],
    /** Those whom the asker brought without being their friend in the network. */
    strangers: [...added.values()].filter(({ source }) => source === asker).map(({ target }) => target),
    ticked,
    addsPairs: ticked.some(({ source, target }) => added.has(pairKey(source, target))),
    isTicked: (friend: string) => ticks.has(pairKey(asker, friend)),
    goTo: (user: string) => {
      if (!visited.includes(user)) setVisited([...visited, user]);
      setAsker(user);
    },
    setTicked,
    addStrangers: (users: string[]) => {
      setAdded(
        new Map([...added, ...users.map((target) => [pairKey(asker, target), { source: asker, target }] as const)]),
      );
      setTicked(users, true);
    },
  };
}

export type Game = ReturnType<typeof useGame>;
