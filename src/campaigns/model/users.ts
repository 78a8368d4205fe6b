import { quote, Refusal } from '../../api/problems.js';
import type { UserTable } from '../../files/user-table.js';

/** A campaign's users: those of its network, and after them its additions in order of first mention. It only grows. */
export class CampaignUsers {
  readonly #added: { id: string; label?: string }[] = [];
  readonly #addedIndex = new Map<string, number>();

  constructor(private readonly stored: UserTable) {}

  get count(): number {
    return this.stored.count + this.#added.length;
  }

  get addedCount(): number {
    return this.#added.length;
  }

  isAdded(user: number): boolean {
    return user >= this.stored.count;
  }

  idOf(user: number): string {
    return this.isAdded(user) ? this.#added[user - this.stored.count].id : this.stored.idOf(user);
  }

  labelOf(user: number): string | undefined {
    return this.isAdded(user) ? this.#added[user - this.stored.count].label : this.stored.labelOf(user);
  }

  /** The user with exactly this id, or -1. */
  indexOf(id: string): number {
    const user = this.stored.indexOf(id);
    return user >= 0 ? user : (this.#addedIndex.get(id) ?? -1);
  }

  /** `indexOf`, which refuses an unknown id. */
  require(id: string): number {
    const user = this.indexOf(id);
    if (user < 0) throw unknownUser(id);
    return user;
  }

  /** `indexOf`, which adds an unknown id. */
  include(id: string, label?: string): number {
    const user = this.indexOf(id);
    if (user >= 0) return user;
    this.#addedIndex.set(id, this.count);
    this.#added.push({ id, label });
    return this.count - 1;
  }
}

export function unknownUser(id: string, remedy = ''): Refusal {
  return new Refusal(
    'unknown_user',
    `The network has no user ${quote(id)}. Ids are compared exactly: check case, spaces and leading zeros.${remedy}`,
  );
}
