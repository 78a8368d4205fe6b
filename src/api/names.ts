// How a user is shown to people: by their id, and then their label if they have one.

export interface Named {
  user: string;
  label?: string | null;
}

/** The label, unless it would only repeat the id. */
export const labelShown = ({ user, label }: Named) => (label && label !== user ? label : undefined);

export function userName(named: Named): string {
  return labelShown(named) === undefined ? named.user : `${named.user} (${named.label})`;
}

export type Labels = ReadonlyMap<string, string | null>;

/** Words something, with each user's id passed through `nameOf`. It is called twice: first to learn whom it names. */
export type Wording<Text = string> = (nameOf: (user: string) => string) => Text;

export function usersNamedBy(wording: Wording<unknown>): string[] {
  const users = new Set<string>();
  wording((user) => (users.add(user), user));
  return [...users];
}

export function withLabels<Text>(wording: Wording<Text>, labels: Labels): Text {
  return wording((user) => userName({ user, label: labels.get(user) }));
}

/** Servers and proxies commonly refuse an address of more than 8 kB. */
const QUERY_LENGTH = 4000;

/** The ids in groups that each fit into one address as `user=` parameters. */
export function inQuerySizedGroups(users: string[]): string[][] {
  const groups: string[][] = [];
  let length = Infinity;
  for (const user of users) {
    const added = `${new URLSearchParams({ user }).toString()}&`.length;
    if (length + added > QUERY_LENGTH) {
      groups.push([]);
      length = 0;
    }
    groups[groups.length - 1].push(user);
    length += added;
  }
  return groups;
}
