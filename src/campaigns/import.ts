// A file of outcomes, as one command.
import type { OutcomesImport } from '../api/commands.js';
import type { ReportedEdge } from '../api/events.js';
import { Refusal } from '../api/problems.js';
import type { OutcomesFile } from '../files/read-outcomes.js';
import type { Command } from './commands.js';
import type { Draft } from './store/draft.js';
import * as rules from './model/rules.js';
import type { CampaignState } from './model/state.js';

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

/** Drafts one invitation of all who answered uninvited, then one report of all edges, then each answer. */
export function importOutcomes(file: OutcomesFile, options: { complete: boolean; expectedVersion?: number }): Command {
  function invitees(state: CampaignState): string[] {
    const users = new Set<string>();
    for (const { line, user } of file.answers) {
      if (users.has(user) || state.invitations.has(state.network.users.indexOf(user))) continue;
      users.add(user);
      atLine(line, () => {
        rules.checkInvitable(state, user);
        rules.checkCanSend(state, users.size);
      });
    }
    return [...users];
  }

  return {
    expectedVersion: options.expectedVersion,
    invitees,
    draft(draft, advice) {
      const { state } = draft;
      rules.checkNotClosed(state);
      const users = invitees(state);
      const report = new rules.EdgeReport(state);
      for (const edge of file.edges) atLine(edge.line, () => report.add(edge));
      checkAnswers(state, file.answers);

      // The advice is for a list, and holds only if the list is still the one that it was computed for.
      const holds =
        advice?.chosen.length === users.length && advice.chosen.every(({ user }, index) => user === users[index]);
      if (users.length > 0) draft.add({ type: 'users_invited', data: { users, advice: holds ? advice : undefined } });
      if (report.tellsSomethingNew) draft.add({ type: 'outcome_recorded', data: { edges: report.edges } });
      for (const { user, accepted } of file.answers) {
        const fact = rules.decideOutcome(state, {
          user,
          accepted,
          complete: (accepted && options.complete) || undefined,
        });
        if (fact) draft.add(fact);
      }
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
      rules.checkAnswer(state, user, accepted);
    });
  }
}

export function importReply({ answers, edges, understood, warnings }: OutcomesFile, draft: Draft, dryRun: boolean) {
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
    events: draft.events.length,
    campaign: draft.state.toCampaign(),
  };
  return { status: dryRun || draft.events.length === 0 ? 200 : 201, body } as const;
}
