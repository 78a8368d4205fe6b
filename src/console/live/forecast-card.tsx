import { useRead } from '../app/queries.js';
import { useCampaign } from '../campaigns/context.js';
import { LineChart } from '../ui/line-chart.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';

export function ForecastCard({ about }: { about: string }) {
  const calibration = useRead('getCalibration', { id: useCampaign().id });
  return (
    <Card title="Revenue against forecast" about={about}>
      <Loaded query={calibration}>
        {({ curve, forecast, forecastGuessed }) => {
          if (curve.length === 0) return <Empty title="Nothing to plot yet">The first invitation starts it.</Empty>;
          const pointsOf = (field: 'actual' | 'forecast') => [
            { x: 0, y: 0 },
            ...curve.map((point) => ({ x: point.invitations, y: point[field] })),
          ];
          const name =
            forecastGuessed === 0
              ? 'Forecast'
              : forecastGuessed < forecast
                ? 'Forecast, at first a guess'
                : 'Forecast, a guess';
          return (
            <LineChart
              label="Earned and forecast revenue, added up over the invitations"
              xLabel="Invitations"
              series={[
                { name: 'Earned', colour: 'var(--accent)', points: pointsOf('actual') },
                { name, colour: 'var(--control)', dashed: true, points: pointsOf('forecast') },
              ]}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}
