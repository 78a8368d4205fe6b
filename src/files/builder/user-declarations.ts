import { quote } from '../../api/problems.js';
import { withRoom } from '../arrays.js';
import { numberOf } from '../numbers.js';
import { counted, Tally, type Report } from '../report.js';
import type { SinkUser } from './sink.js';
import type { UserCollector } from './user-collector.js';

/** Takes the users that one input declares. What an earlier input said of a user stands. */
export class UserDeclarations {
  /** 1 for a user declared here, 2 if their acceptance is from here too. */
  #declared = new Uint8Array(0);
  readonly #repeats = new Tally();
  readonly #acceptances = { all: 0, certain: 0 };

  constructor(
    private readonly users: UserCollector,
    private readonly report: Report,
  ) {}

  has(user: number): boolean {
    return this.#declared[user] > 0;
  }

  declare({ id, label, acceptance: value, line }: SinkUser): number {
    const { users, report } = this;
    const user = users.number(id, report, line);
    const declared = (this.#declared = withRoom(this.#declared, user + 1));
    if (declared[user]) this.#repeats.add(() => quote(id) + report.at(line));
    declared[user] ||= 1;
    if (label && !users.hasLabel(user)) users.setLabel(user, label, report, line);

    const acceptance = numberOf(value);
    if (acceptance === undefined) return user;
    if (!(acceptance >= 0 && acceptance <= 1))
      throw report.refusal(
        `The acceptance ${quote(String(value))} of ${quote(id)} is not a number from 0 to 1. ` +
          'Write it as 0.25 or 25%, or leave it out for the default.',
        line,
      );
    const earlier = users.acceptanceOf(user);
    if (earlier === undefined) {
      users.setAcceptance(user, acceptance);
      declared[user] = 2;
      this.#acceptances.all++;
      if (acceptance === 0 || acceptance === 1) this.#acceptances.certain++;
    } else if (declared[user] === 2 && earlier !== acceptance) {
      throw report.refusal(`${quote(id)} is listed with the acceptances ${earlier} and ${acceptance}. Keep one.`, line);
    }
    return user;
  }

  finish(): void {
    const { count, first } = this.#repeats;
    if (count > 0)
      this.report.warn('repeated_users', `Merged ${counted(count, 'repeat')} of a listed user, such as ${first}.`);
    const { all, certain } = this.#acceptances;
    if (all > 1 && certain === all && this.report.file !== undefined)
      this.report.warn(
        'acceptance_doubtful',
        'Every acceptance is 0 or 1, so each user is certain to refuse or to accept. ' +
          'If these are past answers or flags, set acceptanceColumn=none.',
      );
  }
}
