import type { ComponentType } from 'react';
import type { Campaign, SubscriptionStatus } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { href, useRoute } from '../app/router.js';
import { useMay } from '../app/session.js';
import { Days } from '../audit/days.js';
import { Decisions } from '../audit/decisions.js';
import { History } from '../audit/history.js';
import { Replay } from '../audit/replay.js';
import { Revenue } from '../audit/revenue.js';
import { StoryView } from '../audit/story.js';
import { Verify } from '../audit/verify.js';
import { Learning } from '../learning/learning.js';
import { Live } from '../live/live.js';
import { Wave } from '../live/wave.js';
import { ImportOutcomes } from '../record/import-outcomes.js';
import { Recorder } from '../record/recorder.js';
import { perHop } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { NoSuchPage, Only, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { OpenCampaign, useCampaign } from './context.js';
import { Exclusions } from './exclusions.js';
import { Invitations } from './invitations.js';
import { Participants } from './participants.js';
import { Settings } from './settings.js';
import { STRATEGIES } from './strategies.js';
import { useLive } from './use-live.js';

interface CampaignView {
  path: string;
  tab: string;
  name?: string;
  View: ComponentType;
}

const VIEWS: CampaignView[] = [
  { path: 'live', tab: 'Live', View: Live },
  { path: 'invitations', tab: 'Users', name: 'Invitations', View: Invitations },
  { path: 'wave', tab: 'Users', name: 'Next wave', View: Wave },
  { path: 'participants', tab: 'Users', name: 'Participants', View: Participants },
  { path: 'exclusions', tab: 'Users', name: 'Do not contact', View: Exclusions },
  { path: 'learning', tab: 'Learning', View: Learning },
  { path: 'history', tab: 'Audit', name: 'History', View: History },
  { path: 'replay', tab: 'Audit', name: 'Replay', View: Replay },
  { path: 'story', tab: 'Audit', name: 'Story', View: StoryView },
  { path: 'decisions', tab: 'Audit', name: 'Decisions', View: Decisions },
  { path: 'revenue', tab: 'Audit', name: 'Revenue', View: Revenue },
  { path: 'days', tab: 'Audit', name: 'By day', View: Days },
  { path: 'verify', tab: 'Audit', name: 'Verify and export', View: Verify },
  { path: 'import', tab: 'Import', View: () => <Only role="operator" View={ImportOutcomes} /> },
  { path: 'settings', tab: 'Settings', View: () => <Only role="admin" View={Settings} /> },
];

const CONNECTION: Record<SubscriptionStatus, string> = {
  connecting: 'Connecting…',
  live: 'Connected',
  reconnecting: 'Reconnecting…',
  closed: 'Disconnected',
};

export function CampaignPage({ id }: { id: string }) {
  const query = useRead('getCampaign', { id });
  return query.data ? <Followed campaign={query.data} /> : <Loaded query={query}>{() => null}</Loaded>;
}

function Followed({ campaign }: { campaign: Campaign }) {
  const { status, recommendations, problem } = useLive(campaign.id);
  const network = useRead('getNetwork', { id: campaign.networkId });
  const { path, query } = useRoute();
  const view = VIEWS.find((candidate) => candidate.path === (path.split('/')[3] || 'live'));
  const recorded = query.get('record');
  const isAdmin = useMay('admin');

  return (
    <OpenCampaign value={{ campaign, recommendations }}>
      <Page
        title={campaign.name}
        badge={<Badge status={campaign.status} />}
        about={
          <>
            <a href={href(`/networks/${campaign.networkId}`)}>{network.data?.name ?? 'Network'}</a>
            {` · ${STRATEGIES[campaign.strategy].name} · revenue per hop ${perHop(campaign.revenuePerHop)}`}
          </>
        }
        actions={
          <>
            <span className={`connection ${status}`} role="status" aria-label="Connection">
              {CONNECTION[status]}
            </span>
            {isAdmin && (
              <a className="button roomy" href={href('/planning/new', { campaign: campaign.id })}>
                Simulate the rest
              </a>
            )}
          </>
        }
      >
        <Tabs current={view} />
        {status === 'reconnecting' ? (
          <Notice tone="warn">
            The connection to khop is lost, so what you see may be out of date. It catches up by itself.
          </Notice>
        ) : (
          problem && <Notice tone="bad">{problem.message}</Notice>
        )}
        {view ? <view.View /> : <NoSuchPage />}
        {recorded && <Recorder key={recorded} user={recorded} />}
      </Page>
    </OpenCampaign>
  );
}

function Tabs({ current }: { current?: CampaignView }) {
  const { linkTo } = useCampaign();
  const allowed: Record<string, boolean | undefined> = { Import: useMay('operator'), Settings: useMay('admin') };
  const tabs = VIEWS.filter(({ tab }, index) => tab !== VIEWS[index - 1]?.tab && allowed[tab] !== false);
  const siblings = VIEWS.filter(({ tab }) => tab === current?.tab);
  return (
    <>
      <nav className="tabs" aria-label="Campaign">
        {tabs.map(({ path, tab }) => (
          <a key={tab} href={linkTo(path)} aria-current={tab === current?.tab && 'page'}>
            {tab}
          </a>
        ))}
      </nav>
      {siblings.length > 1 && (
        <nav className="pills" aria-label={current?.tab}>
          {siblings.map((view) => (
            <a key={view.path} href={linkTo(view.path)} aria-current={view === current && 'page'}>
              {view.name}
            </a>
          ))}
        </nav>
      )}
    </>
  );
}
