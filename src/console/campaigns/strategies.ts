import type { Campaign } from '../../client/index.js';

export type Strategy = Campaign['strategy'];

export const STRATEGIES: Record<Strategy, { name: string; about: string }> = {
  algorithm2: { name: 'Algorithm 2', about: 'The highest expected gain, as Guo and Wu estimate it.' },
  refined: { name: 'Refined', about: 'The highest expected gain, counting detours too. Exact up to two hops.' },
  'monte-carlo': { name: 'Monte Carlo', about: 'The highest gain over sampled outcomes. Slow on large networks.' },
  'max-degree-prob': { name: 'Friends × acceptance', about: 'A baseline: friends times the chance to accept.' },
  'max-degree': { name: 'Most friends', about: 'A baseline: whoever has the most friends.' },
  'max-prob': { name: 'Highest acceptance', about: 'A baseline: whoever is likeliest to accept.' },
  random: { name: 'Random', about: 'A baseline: anyone, drawn from the seed.' },
};

export const STRATEGY_IDS = Object.keys(STRATEGIES) as Strategy[];
