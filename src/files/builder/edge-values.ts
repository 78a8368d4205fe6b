import { quote } from '../../api/problems.js';
import type { ImportOptions } from '../../api/reading.js';
import { withRoom } from '../arrays.js';
import type { Report } from '../report.js';

export type Weights = NonNullable<ImportOptions['weights']>;

/** One number for each edge, NaN where none was given. It takes no memory until one is. */
class Column {
  #values = new Float64Array(0);
  #length = 0;

  set(edge: number, value: number, expected: number): void {
    if (edge >= this.#values.length) this.#values = withRoom(this.#values, Math.max(edge + 1, expected));
    if (edge > this.#length) this.#values.fill(NaN, this.#length, edge);
    this.#values[edge] = value;
    this.#length = edge + 1;
  }

  /** A self-loop's value is set at the next edge's place, and must not be left there. */
  truncate(length: number): void {
    this.#length = Math.min(this.#length, length);
  }

  take(count: number): Float64Array {
    return withRoom(this.#values, count).fill(NaN, this.#length, count);
  }
}

/** Collects the probabilities and weights of the edges, and decides what the weights mean once all are known. */
export class EdgeValues {
  expectedEdges = 0;
  readonly #probabilities = new Column();
  readonly #weights = new Column();
  #hasProbabilities = false;
  #hasWeights = false;
  #hasFraction = false;
  /** The first weight that cannot be a probability. */
  #misfit?: { text: string; line?: number; isNumber: boolean };

  constructor(
    private readonly rule: Weights | undefined,
    private readonly report: Report,
  ) {}

  /** Under `weights=count` a file with probabilities alone still has them taken as such: the name is explicit. */
  probability(edge: number, value: number, line?: number): void {
    this.#hasProbabilities = true;
    if (this.rule === 'ignore') return;
    if (!(value >= 0 && value <= 1)) this.#refuseProbability(String(value), line);
    this.#probabilities.set(edge, value, this.expectedEdges);
  }

  weight(edge: number, value: number, line?: number): void {
    this.#hasWeights = true;
    if (value > 0 && value < 1) this.#hasFraction = true;
    else if (value < 0 || value > 1) this.#misfit ??= { text: String(value), line, isNumber: true };
    if (this.rule === 'count' && value < 0) this.#refuseCount(String(value), line);
    if (this.rule === 'count' || (this.rule !== 'ignore' && !this.#misfit))
      this.#weights.set(edge, value, this.expectedEdges);
  }

  /** A probability that is no number. */
  probabilityText(text: string, line?: number): void {
    this.#hasProbabilities = true;
    if (this.rule !== 'ignore') this.#refuseProbability(quote(text), line);
  }

  /** A weight that is no number. */
  weightText(text: string, line?: number): void {
    this.#hasWeights = true;
    if (this.rule === 'count') this.#refuseCount(quote(text), line);
    this.#misfit ??= { text: quote(text), line, isNumber: false };
  }

  /** Forgets the values that were set from this edge on. They still count in the decision. */
  truncate(count: number): void {
    this.#probabilities.truncate(count);
    this.#weights.truncate(count);
  }

  /** Each edge's probability, NaN where it gets the default; nothing if all do. Warns of what was decided. */
  resolve(count: number, defaultProbability: number): { probability?: Float64Array; weights?: Weights } {
    const { rule, report } = this;
    if (!this.#hasProbabilities && !this.#hasWeights) {
      if (rule)
        report.warn(
          'weights_missing',
          `Setting weights=${rule} had no effect, as no edge has a weight. Check the columns.`,
        );
      return {};
    }
    if (rule === 'ignore') {
      report.warn('weights_ignored', 'The values of the edges were ignored, as weights=ignore asks.');
      return { weights: rule };
    }
    if (rule === 'count' && this.#hasWeights) {
      const probability = this.#weights.take(count);
      for (let edge = 0; edge < count; edge++) probability[edge] = 1 - (1 - defaultProbability) ** probability[edge];
      const formula = `1 − (1 − ${defaultProbability})^weight`;
      report.warn('weights_as_counts', `The weights were taken as counts: each edge's probability is ${formula}.`);
      return { probability, weights: rule };
    }
    if (this.#hasProbabilities) {
      if (rule === 'count')
        report.warn(
          'weights_missing',
          'Setting weights=count had no effect, as the edges have probabilities and no weights.',
        );
      if (this.#hasWeights) report.warn('weights_ignored', 'The weights were ignored, as there are probabilities too.');
      return { probability: this.#probabilities.take(count), weights: 'probability' };
    }
    return this.#resolveWeights(count);
  }

  #resolveWeights(count: number): { probability?: Float64Array; weights: Weights } {
    const { rule, report } = this;
    const misfit = this.#misfit;
    if (rule === 'probability' && misfit) this.#refuseProbability(misfit.text, misfit.line);
    if (rule === 'probability' || (!misfit && this.#hasFraction)) {
      const reason = rule
        ? 'weights=probability asks.'
        : 'all lie between 0 and 1. If they are not, set weights=ignore.';
      report.warn('weights_as_probabilities', `The weights were taken as probabilities, as ${reason}`);
      return { probability: this.#weights.take(count), weights: 'probability' };
    }
    const reason = !misfit
      ? 'all are 0 or 1, which seldom means certainty. If it does, set weights=probability.'
      : misfit.isNumber
        ? `${misfit.text}${report.at(misfit.line)} is no probability. If they count interactions, set weights=count.`
        : `${misfit.text}${report.at(misfit.line)} is no number. If they are probabilities, correct it.`;
    report.warn('weights_ignored', `The weights were ignored, as ${reason}`);
    return { weights: 'ignore' };
  }

  #refuseProbability(text: string, line?: number): never {
    throw this.report.refusal(
      `The probability ${text} is not a number from 0 to 1. Write it as 0.25 or 25%, or leave it out for the default.`,
      line,
    );
  }

  #refuseCount(text: string, line?: number): never {
    throw this.report.refusal(
      `The weight ${text} is not a count of 0 or more. Correct it, or drop weights=count.`,
      line,
    );
  }
}
