import { plural } from '../../api/words.js';
import type { Calibration } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { percent } from '../ui/format.js';
import { Badge } from '../ui/marks.js';
import { Card } from '../ui/page.js';
import { Loaded, type Tone } from '../ui/states.js';

type Rate = Calibration['acceptance'];

const VERDICTS: Record<Rate['verdict'], { status: string; tone: Tone }> = {
  too_few: { status: 'too few to tell', tone: 'plain' },
  consistent: { status: 'as assumed', tone: 'good' },
  higher_than_assumed: { status: 'higher than assumed', tone: 'warn' },
  lower_than_assumed: { status: 'lower than assumed', tone: 'warn' },
};

export function CalibrationCard() {
  const calibration = useRead('getCalibration', { id: useCampaign().id });
  return (
    <Card flush title="Calibration" about="Whether users behave as was assumed when each invitation was sent.">
      <Loaded query={calibration}>
        {({ acceptance, joining }) => (
          <ul className="list wrapping">
            <RateItem name="Accepting an invitation" noun="invitation" rate={acceptance} />
            <RateItem name="Joining a friend" noun="edge" rate={joining} />
          </ul>
        )}
      </Loaded>
    </Card>
  );
}

function RateItem({ name, noun, rate }: { name: string; noun: string; rate: Rate }) {
  const [observed, low, high, assumed] = [rate.observed, rate.low, rate.high, rate.assumed].map((share) =>
    percent(share ?? 0),
  );
  return (
    <li>
      <div>
        {name}
        <small>
          {rate.count === 0
            ? 'No outcomes yet.'
            : `${observed} of ${plural(rate.count, noun)} (95% interval: ${low} to ${high}), against ${assumed} assumed.`}
        </small>
      </div>
      <Badge {...VERDICTS[rate.verdict]} />
    </li>
  );
}
