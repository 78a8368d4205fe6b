/** A plot has no room for more. */
const MOST_POINTS = 200;

/** The width of the bell around x, as a share of x. Early values differ most, so they are averaged least. */
const WIDTH = 0.3;

/**
 * The trend of noisy values that stand at x = 1, 2, … and cannot be negative. Each point lies on the straight line that
 * best fits the values near it, on a logarithmic scale of x. Unlike a moving average, that does not flatten a steep start.
 */
export function smoothed(values: number[]): { x: number; y: number }[] {
  const count = Math.min(values.length, MOST_POINTS);
  const logs = values.map((_, index) => Math.log(index + 1));
  return Array.from({ length: count }, (_, point) => {
    const at = count > 1 ? Math.round((point * (values.length - 1)) / (count - 1)) : 0;
    let [sum, sumD, sumDD, sumY, sumDY] = [0, 0, 0, 0, 0];
    for (let index = 0; index < values.length; index++) {
      const distance = logs[index] - logs[at];
      const weight = Math.exp(-0.5 * (distance / WIDTH) ** 2);
      sum += weight;
      sumD += weight * distance;
      sumDD += weight * distance ** 2;
      sumY += weight * values[index];
      sumDY += weight * distance * values[index];
    }
    const spread = sum * sumDD - sumD ** 2;
    return { x: at + 1, y: Math.max(0, spread > 0 ? (sumDD * sumY - sumD * sumDY) / spread : values[at]) };
  });
}
