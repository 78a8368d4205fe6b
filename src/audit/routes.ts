import * as api from '../api/audit.js';
import { getCalibration } from '../api/calibration.js';
import { dayColumns } from '../api/columns.js';
import { csvTable } from '../api/csv.js';
import { getDays } from '../api/days.js';
import { pageOf } from '../api/positions.js';
import { Refusal } from '../api/problems.js';
import { getStory } from '../api/story.js';
import { verifyCampaign } from '../api/verification.js';
import { csvDownload } from '../campaigns/export.js';
import { stateRoute } from '../campaigns/state-route.js';
import { findCampaign } from '../campaigns/store/catalogue.js';
import { eventsIn, readRetractions } from '../campaigns/store/log.js';
import { noSuchCampaign } from '../campaigns/store/head.js';
import { Queues } from '../campaigns/store/queues.js';
import type { CampaignStore } from '../campaigns/store/store.js';
import type { Database } from '../db/database.js';
import { reading, route, type Route } from '../http/route.js';
import { calibrationOf } from './calibration.js';
import { daysOf } from './days.js';
import { decisionsOf } from './decisions.js';
import { exportEvents, pageOfEvents } from './events.js';
import { revenueBreakdown } from './revenue.js';
import { storyOf } from './story.js';
import { verify } from './verification.js';

interface Needs {
  database: Database;
  store: CampaignStore;
}

const MEDIA_TYPES = { csv: 'text/csv', ndjson: 'application/x-ndjson' };

export function auditRoutes(needs: Needs): Route[] {
  const { database, store } = needs;
  const { prisma } = database;
  // One at a time: each holds a connection for its whole replay.
  const verifications = new Queues();
  return [
    route(api.listEvents, async ({ params: { id }, query }) => {
      const { name, version } = await findCampaign(database, id);
      const { format, flat } = query;
      if (flat && format !== 'csv')
        throw new Refusal('invalid_request', 'flat is a layout of the CSV. Add format=csv.');
      if (format === 'json') return { status: 200, body: await pageOfEvents(prisma, id, version, query) };
      const users = flat ? await store.read(id, undefined, (state) => state.users) : undefined;
      const labelOf = (user: string) =>
        users && users.indexOf(user) >= 0 ? users.labelOf(users.indexOf(user)) : undefined;
      return {
        filename: `${name}-events.${format}`,
        type: MEDIA_TYPES[format],
        chunks: await exportEvents(prisma, id, version, query, labelOf),
      };
    }),
    reading(verifyCampaign, async ({ params: { id }, query: { head } }) => {
      await findCampaign(database, id);
      return verifications.run('all', () =>
        database.snapshot(async (tx) => {
          const campaign = await tx.campaign.findUnique({ where: { id } });
          if (!campaign) throw noSuchCampaign(id);
          return verify(tx, campaign, store.logOf(id, tx), head);
        }),
      );
    }),
    stateRoute(needs, getStory, (state, { user }) => storyOf(store.logOf(state.id), state, user)),
    stateRoute(needs, api.getRevenue, revenueBreakdown),
    route(getDays, async ({ params: { id }, query: { version: asOf, timeZone, format } }) => {
      const campaign = await store.read(id, asOf, (state) => state.toCampaign());
      const { version, revenuePerHop } = campaign;
      const retracted = await readRetractions(prisma, id, version);
      const items = await daysOf(eventsIn(prisma, id, { through: version }), retracted, revenuePerHop, timeZone);
      if (format === 'csv') return csvDownload(campaign, 'days', [csvTable(dayColumns(revenuePerHop), items)]);
      return { status: 200, body: { version, timeZone, items } };
    }),
    stateRoute(needs, getCalibration, calibrationOf),
    stateRoute(needs, api.listDecisions, (state, paging) => {
      const decisions = decisionsOf(state);
      return { version: state.version, ...pageOf(paging, decisions.length, (position) => decisions[position]) };
    }),
  ];
}
