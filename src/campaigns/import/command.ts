// A file of outcomes, as one command.
import type { OutcomesImport } from '../../api/commands.js';
import type { ReportedEdge } from '../../api/events.js';
import { Refusal } from '../../api/problems.js';
import type { OutcomesFile } from '../../files/read-outcomes.js';
import { checkNotClosed, type Command } from '../model/command.js';
import { EdgeReport } from '../model/edge-report.js';
import type { Fact } from '../model/facts.js';
import { checkCanSend, checkInvitable } from '../model/invitations.js';
import { checkAnswer, isLeftToComplete } from '../model/outcomes.js';
import type { Recorded } from '../model/record.js';
import type { CampaignState } from '../model/state.js';

const PREVIEW_ROWS = 10;

function atLine<T>(line: number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.code, `Line ${line}: ${error.message} Nothing from the file was recorded.`, {
      ...error.fields,
      line,
    });
  }
}

/** One invitation of all who answered uninvited, then one report of all edges, then each answer. */
export function importOutcomes(file: OutcomesFile, options: { complete: boolean; expectedVersion?: number }): Command {
  const uninvited = (state: CampaignState) =>
    file.answers.filter(({ user }) => !state.invitations.has(state.users.indexOf(user)));

  return {
    expectedVersion: options.expectedVersion,
    invitees: (state) => [...new Set(uninvited(state).map(({ user }) => user))],
    decide(state, { advice }) {
      checkNotClosed(state);
      const invited = new Set<string>();
      for (const { line, user } of uninvited(state))
        atLine(line, () => {
          state.users.require(user);
          checkInvitable(state, user);
          checkCanSend(state, invited.add(user).size);
        });
      const users = [...invited];
      const report = new EdgeReport(state);
      for (const edge of file.edges) atLine(edge.line, () => report.add(edge));
      checkAnswers(state, file.answers);

      const facts: Fact[] = [];
      // The advice is for a list, and holds only if the list is still the one that it was computed for.
      const holds =
        advice?.chosen.length === users.length && advice.chosen.every(({ user }, index) => user === users[index]);
      if (users.length > 0) facts.push({ type: 'users_invited', data: { users, advice: holds ? advice : undefined } });
      if (report.tellsSomethingNew) facts.push({ type: 'outcome_recorded', data: { edges: report.edges } });
      for (const [user, accepted] of new Map(file.answers.map(({ user, accepted }) => [user, accepted]))) {
        const complete = (accepted && options.complete) || undefined;
        const mayAssume = report.tellsSomethingNew || isLeftToComplete(state, state.users.indexOf(user));
        if (checkAnswer(state, user, accepted) || (complete && mayAssume))
          facts.push({ type: 'outcome_recorded', data: { user, accepted, complete } });
      }
      return facts;
    },
  };
}

function checkAnswers(state: CampaignState, answers: OutcomesFile['answers']): void {
  const first = new Map<string, { line: number; accepted: boolean }>();
  for (const { line, user, accepted } of answers) {
    const earlier = first.get(user) ?? { line, accepted };
    first.set(user, earlier);
    atLine(line, () => {
      if (earlier.accepted !== accepted)
        throw new Refusal(
          'conflicting_outcome',
          `Line ${earlier.line} gives this user the opposite answer. Keep one of them.`,
        );
      checkAnswer(state, user, accepted);
    });
  }
}

export function importReply(
  { answers, edges, understood, warnings }: OutcomesFile,
  recorded: Recorded,
  dryRun: boolean,
) {
  const accepted = answers.filter((answer) => answer.accepted).length;
  const joined = edges.filter((edge) => edge.joined).length;
  const body: OutcomesImport = {
    dryRun,
    understood,
    warnings,
    accepted,
    rejected: answers.length - accepted,
    joined,
    notJoined: edges.length - joined,
    firstAnswers: answers.slice(0, PREVIEW_ROWS).map(({ user, accepted }) => ({ user, accepted })),
    firstEdges: edges
      .slice(0, PREVIEW_ROWS)
      .map(({ source, target, joined }): ReportedEdge => ({ source, target, joined })),
    events: recorded.events.length,
    campaign: recorded.state.toCampaign(),
  };
  return { status: dryRun || recorded.events.length === 0 ? 200 : 201, body } as const;
}
