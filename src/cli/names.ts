import { inQuerySizedGroups, usersNamedBy, withLabels, type Wording } from '../api/names.js';
import type { Client } from '../client/index.js';

/** Words something that names users by id alone, with their labels in the campaign. */
export async function withNames(khop: Client, id: string, wording: Wording): Promise<string> {
  const labels = new Map<string, string | null>();
  try {
    for (const user of inQuerySizedGroups(usersNamedBy(wording))) {
      const { items } = await khop.listCampaignUsers({ id, user, limit: user.length });
      for (const item of items) labels.set(item.id, item.label);
    }
  } catch {
    // Ids alone will do: a command that was recorded must not end as a failure for want of a label.
  }
  return withLabels(wording, labels);
}
