import type { StrategyResult } from '../api/simulations.js';
import type { Part } from './worker.js';

/** Student's t at 97.5%, for 1 to 4 degrees of freedom. */
const FEW_RUNS = [12.706, 4.303, 3.182, 2.776];

/** Past those, by its series in 1/n around the normal quantile, which is right to 0.1%. */
function studentT(freedom: number): number {
  return FEW_RUNS[freedom - 1] ?? 1.959964 + 2.372272 / freedom + 2.822499 / freedom ** 2 + 2.55585 / freedom ** 3;
}

function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

/** One curve for each strategy, in the order of the parts. The figures do not depend on how the runs were split. */
export function summarise(
  parts: (Part & { revenues: Float64Array })[],
  budget: number,
  isOfCampaign = false,
): StrategyResult[] {
  return [...new Set(parts.map(({ strategy }) => strategy))].map((strategy) => {
    const own = parts.filter((part) => part.strategy === strategy);
    const values = new Float64Array(own.reduce((sum, { runs }) => sum + runs, 0));
    const count = values.length;
    const [start, ...curve] = Array.from({ length: budget + 1 }, (_, point) => {
      for (const { firstRun, runs, revenues } of own) {
        for (let run = 0; run < runs; run++) values[firstRun + run] = revenues[run * (budget + 1) + point];
      }
      const mean = values.reduce((sum, value) => sum + value) / count;
      const sd = count > 1 ? Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (count - 1)) : 0;
      const ci95 = count > 1 ? (studentT(count - 1) * sd) / Math.sqrt(count) : 0;
      values.sort();
      return { budget: point, mean, sd, ci95, low: quantile(values, 0.05), high: quantile(values, 0.95) };
    });
    return isOfCampaign ? { strategy, start, curve } : { strategy, curve };
  });
}
