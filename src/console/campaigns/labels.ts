// Events and advice name users by id alone. Their labels are looked up here, many in one request.
import { queryOptions, useQueries } from '@tanstack/react-query';
import { use } from 'react';
import { inQuerySizedGroups, usersNamedBy, withLabels, type Labels, type Wording } from '../../api/names.js';
import { describeEvent } from '../../api/words.js';
import type { Campaign, CampaignEvent } from '../../client/index.js';
import { khop } from '../app/session.js';
import { OpenCampaign } from './context.js';

type Source = Pick<Campaign, 'id' | 'networkId'>;

const FRESH_MS = 60_000;

/** For each campaign, the users asked for since the last request, and the answer that they wait for. */
const batches = new Map<string, { users: Set<string>; labels: Promise<Labels> }>();

async function fetchBatch(id: string, users: Set<string>): Promise<Labels> {
  await new Promise((resolve) => setTimeout(resolve));
  batches.delete(id);
  const pages = await Promise.all(
    inQuerySizedGroups([...users]).map((user) => khop().listCampaignUsers({ id, user, limit: user.length })),
  );
  return new Map(pages.flatMap(({ items }) => items.map((item) => [item.id, item.label])));
}

function labelQuery({ id, networkId }: Source, user: string) {
  return queryOptions({
    queryKey: ['label', { campaign: id, networkId, user }],
    staleTime: FRESH_MS,
    async queryFn() {
      const users = batches.get(id)?.users ?? new Set<string>();
      const batch = batches.get(id) ?? { users, labels: fetchBatch(id, users) };
      batches.set(id, batch);
      users.add(user);
      return (await batch.labels).get(user) ?? null;
    },
  });
}

/** The labels of these users, as far as they have arrived. They are those in the open campaign, unless one is given. */
export function useLabels(users: string[], source?: Source): Labels {
  const open = use(OpenCampaign);
  const campaign = source ?? open?.campaign;
  const found = useQueries({ queries: campaign ? users.map((user) => labelQuery(campaign, user)) : [] });
  return new Map(found.map(({ data }, index) => [users[index], data ?? null]));
}

/** A text that names users, with their labels. */
export function useNames<Text>(wording: Wording<Text>, source?: Source): Text {
  return withLabels(wording, useLabels(usersNamedBy(wording), source));
}

/** An event in one line. */
export function EventWords({ event, campaign }: { event: CampaignEvent; campaign?: Source }) {
  return useNames((nameOf) => describeEvent(event, nameOf), campaign);
}

export const useName = (user: string) => useNames((nameOf) => nameOf(user));
