// What the engine alone takes, in milliseconds of processor time. Each is given the engine, so that a release can stand in.
import { processorTime } from './sweep.mjs';

function elapsed(work) {
  const start = processorTime();
  work();
  return processorTime() - start;
}

/** A network with a probability for each edge, drawn uniformly from 0 to `highest`. */
export function withDrawnProbabilities(engine, network, highest = 0.1) {
  const random = engine.createRandom(2);
  return engine.createGraph({ ...network, probability: Float64Array.from(network.sources, () => highest * random()) });
}

/** Setting up an advisor and picking one by one, each game played before the next. The games are timed only if asked. */
export function timePicks(engine, graph, options, count, { seed = 1, withGames = false } = {}) {
  const world = engine.createWorld(graph, seed);
  let advisor;
  let total = elapsed(() => (advisor = new engine.Advisor(graph, options)));
  for (let sent = 0, pick; sent < count; sent++) {
    total += elapsed(() => ([pick] = advisor.pick()));
    if (!pick) break;
    const { user } = pick;
    const accepted = world.accepts(user);
    const game = accepted ? [engine.playGame(world, advisor.realization, user), { kind: 'complete', user }] : [];
    const writing = elapsed(() => [{ kind: 'answer', user, accepted }, ...game].forEach((one) => advisor.observe(one)));
    if (withGames) total += writing;
  }
  return total;
}

/** Setting up an advisor and making one list: by `pick`, or by `recommend`, which adds the figures that the server shows. */
export function timeWave(engine, graph, options, count, method) {
  return elapsed(() => new engine.Advisor(graph, options)[method](count));
}

export const ANSWERS = ['rejection', 'acceptance', 'whole game'];

/**
 * With these users invited, from taking in an answer to the next top ten: the mean for each kind in `ANSWERS`. Those who
 * answer are spread evenly over the wave. `restart` is the top ten of a new advisor that has replayed all of it.
 */
export function timeAnswers(engine, graph, options, wave, rounds) {
  const world = engine.createWorld(graph, 1);
  const history = wave.map((user) => ({ kind: 'invite', user }));
  const replayed = () => {
    const advisor = new engine.Advisor(graph, options);
    for (const observation of history) advisor.observe(observation);
    advisor.recommend(10);
    return advisor;
  };
  const advisor = replayed();
  const times = Object.fromEntries(ANSWERS.map((kind) => [kind, 0]));
  const count = Math.min(rounds * ANSWERS.length, wave.length);
  for (let index = 0; index < count; index++) {
    const user = wave[Math.floor(((index + 0.5) * wave.length) / count)];
    const kind = ANSWERS[index % ANSWERS.length];
    const observations = [{ kind: 'answer', user, accepted: kind !== 'rejection' }];
    if (kind === 'whole game')
      observations.push(engine.playGame(world, advisor.realization, user), { kind: 'complete', user });
    history.push(...observations);
    const time = elapsed(() => {
      for (const observation of observations) advisor.observe(observation);
      advisor.recommend(10);
    });
    times[kind] += (time * ANSWERS.length) / count;
  }
  return { ...times, restart: elapsed(replayed) };
}
