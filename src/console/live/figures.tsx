import { plural } from '../../api/words.js';
import type { Calibration, Campaign } from '../../client/index.js';
import { useRead } from '../app/queries.js';
import { amount, estimate, sum } from '../ui/format.js';
import { Hop, hopColour } from '../ui/marks.js';
import { Stat } from '../ui/page.js';

function describeForecast({ forecast, forecastInFlight, forecastGuessed, withoutForecast }: Calibration): string {
  const answered = forecast - forecastInFlight;
  const sentences = [
    answered > 0 && `The forecast so far was ${estimate(answered)}.`,
    forecastInFlight > 0 && `Pending invitations were forecast at ${estimate(forecastInFlight)} when sent.`,
    forecastGuessed > 0 &&
      (forecastGuessed < forecast ? `In all, ${estimate(forecastGuessed)} of that was a guess.` : 'That was a guess.'),
    withoutForecast > 0 && `${plural(withoutForecast, 'invitation')} had no forecast.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'No forecast yet.';
}

/** Revenue, budget and participants. With `isPast`, the forecast is as of the given campaign's version too. */
export function Figures({ campaign, isPast }: { campaign: Campaign; isPast?: boolean }) {
  const { id, budget, invitationsSent, participantsByHop } = campaign;
  const { data } = useRead('getCalibration', { id, version: isPast ? campaign.version : undefined }, { keep: true });
  return (
    <div className="stats">
      <Stat label="Revenue" value={amount(campaign.revenue)}>
        <small>{data && describeForecast(data)}</small>
      </Stat>
      <Stat label="Invitations left" value={amount(budget - invitationsSent)}>
        <div className="bar">
          <span style={{ flexGrow: invitationsSent, background: 'var(--accent)' }} />
          <span style={{ flexGrow: budget - invitationsSent }} />
        </div>
        <small>
          {amount(invitationsSent)} of {amount(budget)} sent
        </small>
      </Stat>
      <Stat label="Participants" value={amount(sum(participantsByHop))}>
        <div className="bar">
          {participantsByHop.map((count, hop) => (
            <span key={hop} style={{ flexGrow: count, background: hopColour(hop) }} />
          ))}
        </div>
        <ul className="legend">
          {participantsByHop.map((count, hop) => (
            <li key={hop}>
              <Hop hop={hop} />: <strong>{amount(count)}</strong>
            </li>
          ))}
        </ul>
      </Stat>
    </div>
  );
}
