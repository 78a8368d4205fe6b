// Graph databases write a column's type after its name: "age:int", "userId:ID(User)", ":START_ID".
const TYPE =
  /:\s?(?:int(?:eger)?|long|float|double|bool(?:ean)?|byte|short|char|string|(?:local)?(?:date|time|datetime))(?:\[\]|\(\w+\))*(?:\{.*\})?$/i;
const ROLE = /:(ID|START_ID|END_ID|LABEL|TYPE|IGNORE)(?:\(.*\))?(?:\{.*\})?$|^(?:_(start|end)|~(label))$/;
const ROLE_KEYS: Record<string, string> = {
  id: 'nodeid',
  start_id: 'startid',
  start: 'startid',
  end_id: 'endid',
  end: 'endid',
  // Such a label is the kind of node, as in "Player", and not its name.
  label: 'type',
};

/** A column's name without the type that a database wrote after it, or the prefix of khop's export. */
export function bareName(name: string): string {
  return (
    name
      .replace(TYPE, '')
      .replace(ROLE, '')
      .replace(/^attribute:/, '') || name
  );
}

/** A name without case, spaces, punctuation and type: "Vertex 1", "vertex_1" and "# VERTEX1:int" are one. */
export function nameKey(name: string): string {
  const role = ROLE.exec(name)?.slice(1).join('').toLowerCase();
  return role
    ? (ROLE_KEYS[role] ?? role)
    : name
        .replace(TYPE, '')
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]/gu, '');
}

const PEOPLE = ['node', 'vertex', 'user', 'player', 'person', 'member', 'account', 'actor', 'friend', 'character'];
const withIds = (names: string[]) => names.flatMap((name) => [name, `${name}id`]);
const ofPeople = (end: string) => [
  ...withIds([end, ...PEOPLE.flatMap((noun) => [end + noun, noun + end])]),
  `id${end}`,
  `${end}name`,
];
const numbered = (mark: string) => [
  ...PEOPLE.flatMap((noun) => [noun + mark, `${noun}id${mark}`, `${noun}${mark}id`]),
  ...['id', 'name', 'numericid'].map((noun) => noun + mark),
];

/** The usual names of an edge's two ends, the surest first. Both names of a pair must be there. */
export const END_NAMES: [source: string[], target: string[]][] = [
  [
    ['source', 'from', 'src', 'start'].flatMap(ofPeople).filter((name) => name !== 'start'),
    ['target', 'to', 'dst', 'dest', 'destination', 'tgt', 'end'].flatMap(ofPeople).filter((name) => name !== 'end'),
  ],
  [numbered('1'), numbered('2')],
  [numbered('a'), numbered('b')],
  [withIds(['inviter']), withIds(['invitee'])],
  [withIds(['sender']), withIds(['receiver', 'recipient'])],
  [withIds(['follower']), withIds(['followee', 'followed', 'following'])],
  [withIds(['subject']), withIds(['object'])],
  [withIds(['head']), withIds(['tail'])],
  [withIds(['requester', 'requestor']), withIds(['addressee', 'requestee'])],
  [withIds(['ego']), withIds(['alter'])],
  [
    [...withIds(['user', 'player', 'person', 'member']), 'id', 'name'],
    withIds(['friend', 'contact', 'neighbor', 'neighbour']),
  ],
];

/** The usual names of the other columns and attributes, the surest first. */
export const NAMES = {
  probability: ['probability', 'prob', 'p', 'edgeprobability', 'joinprobability'],
  weight: ['weight', 'weights', 'edgeweight', 'value', 'strength', 'count', 'w'],
  // NodeXL's sheets have an ID column too, which only numbers the rows.
  id: [
    'vertex',
    ...PEOPLE.slice(0, 6).map((noun) => `${noun}id`),
    'id',
    'uid',
    ...PEOPLE.slice(0, 6),
    'username',
    'name',
  ],
  acceptance: ['acceptance', 'acceptanceprobability', 'acceptancerate', 'acceptprobability', 'accept', 'theta', 'θ'],
  label: ['label', 'displayname', 'name', 'fullname', 'nickname', 'username'],
  accepted: ['accepted', 'accept', 'accepts', 'answer', 'response', 'reply', 'outcome', 'result', 'status'],
  joined: ['joined', 'join', 'joins', 'live', 'outcome', 'result', 'status'],
} satisfies Record<string, string[]>;

/** In place of a column's name, it says that no column has the role. */
export const NO_COLUMN = 'none';

export const VALUE_NAMES = [...NAMES.probability, ...NAMES.weight];

/** Where the surest of the wanted names stands among the keys, or -1. */
export function findName(keys: readonly string[], wanted: readonly string[], taken: readonly number[] = []): number {
  for (const name of wanted) {
    const column = keys.findIndex((key, at) => key === name && !taken.includes(at));
    if (column >= 0) return column;
  }
  return -1;
}

/** Where an edge's two ends stand among the keys. */
export function findEnds(keys: readonly string[]): [source: number, target: number] | undefined {
  for (const [sourceNames, targetNames] of END_NAMES) {
    const source = findName(keys, sourceNames);
    const target = source < 0 ? -1 : findName(keys, targetNames);
    if (target >= 0) return [source, target];
  }
  return undefined;
}

/** Whether these hold `source` and `target` or the like. Users are not called so, though they may be `user1` and `user2`. */
export function namesEndsForSure(names: readonly string[]): boolean {
  return END_NAMES[0].every((wanted) => findName(names.map(nameKey), wanted) >= 0);
}

const FRIEND = '(?:friend|contact|neighbou?r|target|connection|buddy|teammate|nomination|follow(?:er|ee)?)';
const LIST_NAME = new RegExp(
  `^(?:${FRIEND}(?:s|ids|names|s?list|sids?)|buddies|following|adjacen(?:cy|t)(?:list)?|knows)$`,
);
const NUMBERED_FRIEND = new RegExp(`^${FRIEND}(?:id)?(\\d+)$`);

/** Whether a column's name says that it lists several users. */
export function isListName(name: string): boolean {
  return LIST_NAME.test(nameKey(name));
}

/** The column whose friends the others are: one with a usual name, or one such as `steam_id`. */
function findOwner(names: readonly string[], taken: number[]): number {
  const usual = findName(names.map(nameKey), [...END_NAMES[0][0], 'ego', ...NAMES.id], taken);
  return usual >= 0
    ? usual
    : names.findIndex((name, at) => !taken.includes(at) && /[_ .-]id$|[a-z]I[dD]$|^steamid|name$|tag$/.test(name));
}

/** The columns of `player,friends`. */
export function findListEnds(names: readonly string[]): [source: number, target: number] | undefined {
  const target = names.findIndex(isListName);
  const source = target < 0 ? -1 : findOwner(names, [target]);
  return source < 0 ? undefined : [source, target];
}

/** The columns of `player,friend1,friend2,…`. In `id,friend1,friend2` the two are the ends of one edge. */
export function findFriendColumns(
  names: readonly string[],
): { source: number; target: number; end: number } | undefined {
  const numbers = names.map((name) => Number(NUMBERED_FRIEND.exec(nameKey(name))?.[1]));
  const target = numbers.findIndex((number) => number <= 1);
  let end = target + 1;
  while (target >= 0 && numbers[end] === numbers[end - 1] + 1) end++;
  const source =
    end - target < 2
      ? -1
      : findOwner(
          names,
          Array.from({ length: end - target }, (_, at) => target + at),
        );
  const isOneEdge =
    end - target === 2 &&
    /id$/.test(nameKey(names[source] ?? '')) &&
    !PEOPLE.some((noun) => nameKey(names[source]) === `${noun}id`);
  return source < 0 || isOneEdge ? undefined : { source, target, end };
}
