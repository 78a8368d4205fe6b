import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { withFolder } from '../../scripts/lib/postgres.mjs';
import { readList } from '../../src/files/lists/read-list.js';

function read(content, options) {
  return withFolder(async (folder) => {
    fs.writeFileSync(path.join(folder, 'list'), content);
    const fd = fs.openSync(path.join(folder, 'list'), 'r');
    const { users, warnings } = await readList({ name: 'list', fd }, options).finally(() => fs.closeSync(fd));
    return [users, warnings.map(({ code }) => code)];
  });
}

const BOTH = ['ann@x.org', 'bo@x.org'];

test.each([
  ['one on each line, with repeats', ' ann@x.org \r\n\r\nbo@x.org\r\nann@x.org', BOTH],
  ['a single id', 'ann', ['ann']],
  ['ids with spaces', 'Ann Lee\nBo Ray\nCy', ['Ann Lee', 'Bo Ray', 'Cy']],
  ['leading zeros', '007\n7', ['007', '7']],
  ['numbers between spaces', '12 13 14', ['12', '13', '14']],
  ['commas', 'ann, bo,cy', ['ann', 'bo', 'cy']],
  ['addresses over several lines', 'ann@x.org;\nbo@x.org; cy@x.org;\n', [...BOTH, 'cy@x.org']],
  ['addresses between spaces', 'ann@x.org bo@x.org', BOTH],
  ['links to addresses', 'mailto:ann@x.org\nBo <MAILTO:bo@x.org>', BOTH],
  ['the To line of a mail', 'Ann Lee <ann@x.org>, Bo <bo@x.org>', BOTH],
  ['the To line with surnames first', '"Lee, Ann" <ann@x.org>; bo@x.org', BOTH],
  ['a header of two words', 'Email Address\nann@x.org\nbo@x.org', BOTH],
  ['an export', '\ufeffFirst Name,Email Address,UNSUB_TIME\n"Lee, Ann",ann@x.org,2026-01-02\nBo,bo@x.org,', BOTH],
  ['UTF-16 with tabs', Buffer.from('\ufeffE-Mail\tGrund\nann@x.org\tzu viel\nbo@x.org\t', 'utf16le'), BOTH],
  ["khop's own export", `user,label,status\n"'+4917",Ann,pending\n"'@bo",,pending`, ['+4917', '@bo']],
  ['a status at which nobody opted out', 'user,status\nann,active\nbo,closed', ['ann', 'bo']],
  ['ids beside days', '17,2026-01-02\n18,2026-01-03', ['17', '18'], ['columns_guessed']],
  ['an unknown header', 'Nom,Courriel\nAnn,ann@x.org\nBo,bo@x.org', BOTH, ['columns_guessed']],
  ['a user id beside an address', 'email,player_id\nann@x.org,17\nbo@x.org,', ['17'], ['column_chosen', 'blank_ids']],
  [
    'all contacts',
    'email,status\nann@x.org,Unsubscribed\ncy@x.org,subscribed\nbo@x.org,cleaned',
    BOTH,
    ['subscribed_skipped'],
  ],
  ['the id of some service', 'steam_id\n17\n18', ['17', '18']],
  ['a word above numbers', 'Spieler\n17\n18', ['Spieler', '17', '18'], ['header_doubtful']],
  ['a word above addresses', 'Courriel\nann@x.org\nbo@x.org', ['Courriel', ...BOTH], ['header_doubtful']],
  ['a title above words', 'Spring opt-outs\n\nann\nbo', ['Spring opt-outs', 'ann', 'bo'], ['header_doubtful']],
  ['a surname first, without quotes', 'Lee, Ann <ann@x.org>, Bo <bo@x.org>', ['Lee', ...BOTH], ['doubtful_ids']],
  ['ids above a recipient', 'u1\nu2\nAnn <ann@x.org>', ['u1', 'u2', 'ann@x.org']],
  ["pandas' single column", ',0\n0,ann\n1,bo', ['ann', 'bo']],
  ["R's single column", '"","x"\n"1","ann"\n"2","bo"', ['ann', 'bo']],
  ['tags that start like comments', '# spring\n#2PP\n#9QQ', ['#2PP', '#9QQ']],
  ["a warehouse's words for nothing", 'user\nann\nNULL\n\\N\n"NA"', ['ann', 'NA'], ['blank_ids']],
  ['ids that became decimals', 'user\n17.0\n7.65612E+16', ['17.0', '7.65612E+16'], ['doubtful_ids']],
  ['a column of opt-outs', 'user,Opted out\nann,yes\ncy,no\nbo,', ['ann', 'bo'], ['subscribed_skipped']],
])('%s', async (_name, content, users, warnings = []) => {
  expect(await read(content)).toEqual([users, warnings]);
});

test('header=true leaves out a title', async () => {
  expect(await read('Spring opt-outs\n\nann\nbo', { header: true })).toEqual([['ann', 'bo'], []]);
});

test("a mail's recipients have no column to name", async () => {
  expect(await read('"Lee, Ann" <ann@x.org>', { userColumn: '2' })).toEqual([['ann@x.org'], ['option_ignored']]);
});

test('a column is named by its name or its position', async () => {
  const list = 'Contact ID,Email,Gamer\n1,ann@x.org,17\n2,bo@x.org,18';
  expect((await read(list, { userColumn: 'gamer' }))[0]).toEqual(['17', '18']);
  expect((await read(list, { userColumn: '2' }))[0]).toEqual(BOTH);
});

test.each([
  ["the tool's own id beside an address", 'Contact ID,Email\n1,ann@x.org', /"Contact ID" or in "Email"/],
  ['columns that could each be the id', 'ann,17\nbo,18', /unclear/],
  ['only a header', 'email\n', /no ids/],
  ['an id that is too long', `ann\n${'x'.repeat(300)}`, /line 2.*longer/],
])('%s is refused', (_name, content, message) => expect(read(content)).rejects.toThrow(message));
