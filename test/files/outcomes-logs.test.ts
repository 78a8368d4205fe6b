import { describe, expect, test } from '@jest/globals';
import { outcomes, refusal } from './helpers.js';
import { parquet } from './parquet-files.js';
import { workbook } from './workbooks.js';

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a join log', () => {
  const read = {
    isLog: true,
    answers: [{ user: '7787', accepted: true }],
    edges: [{ source: '7787', target: '1444', joined: true }],
    bad: [],
  };

  test.each([
    'player_id,joined_at,referrer_id\n7787,2025-03-01T10:00Z,\n1444,2025-03-02T10:00Z,7787\n',
    'Referred By;Player\n;7787\n7787;1444\n',
    'id,invited_by_user_id,user_id\n1,NULL,7787\n2,7787,1444\n',
    'id,username,referrer_id,referrer_name\n7787,mia,\\N,\\N\n1444,sam,7787,mia\n',
    'id,player,referrer\n7787,mia,NA\n1444,sam,7787\n',
    'user,status,via_link_of\n7787,joined,\n1444,joined,7787\n',
    'user,status,via_link_of\n7787,accepted,\n1444,accepted,7787\n',
    'user,accepted,referrer\n7787,yes,\n1444,yes,7787\n',
    'referral_id,via,referee_id,referrer_id\n1,email,7787,\n2,email,1444,7787\n',
    'steam_id,referrer_steam_id\n7787,\n1444,7787\n',
    'gamertag,referrer,rooms\n7787,,0\n1444,7787,1\n',
    'player_id:ID,referrer_id:string\n7787,\n1444,7787\n',
    'inviter,invitee\n,7787\n7787,1444\n',
    'inviter,invitee,joined\n,7787,yes\n7787,1444,yes\n',
    'inviter,invitee,joined\n7787,1444,1740900000\n7787,7787,1740800000\n',
    'source,target,joined_at\n-,7787,1740800000\n7787,1444,1740900000\n',
    'referrerUserId\tnewUserId\tlevel\n\t7787\t3\n7787\t1444\t1\n',
  ])('is found by its header: %j', async (text) => {
    expect(await outcomes(text)).toMatchObject({ ...read, warnings: [] });
  });

  test.each([
    ['Spieler,Werber\n7787,\n1444,7787\n', { userColumn: 'spieler', viaColumn: 'Werber' }],
    ['Spieler,Werber\n7787,\n1444,7787\n', { userColumn: '1', viaColumn: '2' }],
    ['7787,NULL\n1444,7787\n', { userColumn: '1', viaColumn: '2' }],
    ['1740800000,7787,\n1740900000,1444,7787\n', { userColumn: '2', viaColumn: '3', timeColumn: '1' }],
    ['user_id,friend_id\n7787,\n1444,7787\n', { viaColumn: 'friend_id' }],
    ['user_id,friend_id\n,7787\n7787,1444\n', { viaColumn: 'user_id' }],
  ])('or by options: %j with %j', async (text, options) => {
    expect(await outcomes(text, options)).toMatchObject({ ...read, warnings: [] });
  });

  test.each([
    [
      'JSON lines',
      '{"player_id":7787,"joined_at":1740800000}\n{"player_id":1444,"referrer_id":7787,"joined_at":"2025-03-02T10:00Z"}\n',
    ],
    [
      'Parquet',
      parquet({
        player_id: [7787n, 1444n],
        referrer_id: [null, 7787n],
        joined_at: [new Date(1740800000000), new Date(1740909600000)],
      }),
    ],
  ])('may come as %s', async (_, file) => {
    const { answers, edges, ...rest } = await outcomes(file);
    expect({ answers, edges, ...rest }).toMatchObject({ ...read, warnings: [] });
    expect([answers[0].time, edges[0].time]).toEqual([1740800000000, 1740909600000]);
  });

  test.each(['player,referrer\n# spring\n#2PP,\n#9QQ,#2PP\n', 'player,level,referrer\n#2PP,1,\n#9QQ,1,#2PP\n'])(
    'loses no player whose id starts like a comment: %j',
    async (text) => {
      expect(await outcomes(text)).toMatchObject({
        rowCount: 2,
        answers: [{ user: '#2PP' }],
        edges: [{ target: '#9QQ' }],
      });
    },
  );

  test('is not taken for answers, however late its first join comes', async () => {
    const accepted = Array.from({ length: 300 }, (_, user) => `u${user},yes,\n`).join('');
    expect(await outcomes(`user,status,referrer\n${accepted}sam,yes,u7\n`)).toMatchObject({
      isLog: true,
      edges: [{ source: 'u7', target: 'sam' }],
    });
    expect(await outcomes('user,status,via_link_of\n1444,joined,7787\n')).toMatchObject({ ...read, answers: [] });
  });

  test('is not seen in answers with a note of where they came from', async () => {
    const text = 'user,accepted,sponsor\nmia,yes,newsletter\n';
    const answers = { isLog: false, answers: [{ user: 'mia', accepted: true }], edges: [] };
    expect(await outcomes(text)).toMatchObject({
      ...answers,
      warnings: [{ code: 'columns_ignored', message: expect.stringMatching(/viaColumn/) }],
    });
    expect(await outcomes(text, { viaColumn: 'none' })).toMatchObject({ ...answers, warnings: [] });
  });

  test('may say who declined, and who has yet to answer', async () => {
    expect(await outcomes('player,referrer,status\nsam,mia,declined\nana,mia,pending\nmia,,no\n')).toMatchObject({
      edges: [{ source: 'mia', target: 'sam', joined: false }],
      unanswered: [3],
      answers: [{ user: 'mia', accepted: false }],
    });
  });

  test.each([
    ['player,referrer\n7787,\n1444,7787.0\n', 'decimal_ids'],
    ['player,referrer,status\n7787,,active\n1444,7787,churned\n', 'columns_ignored'],
    ['player,referrer,day\n7787,,1\n1444,7787,2\n', 'times_ignored'],
    ['player,referrer,Zeit\n7787,,2025-03-01\n1444,7787,2025-03-02\n', 'times_ignored'],
    ['player,referrer,converted\n7787,,true\n1444,7787,false\n', 'columns_ignored'],
    ['player,referrer,event\n7787,,join\n1444,7787,click\n', 'columns_ignored'],
    ['player,referrer,accepted_at\n7787,,1740800000\n1444,7787,\n', 'times_missing'],
  ])('%j is read with the warning %s', async (text, code) => {
    expect(await outcomes(text)).toMatchObject({ ...read, warnings: [{ code }] });
  });

  test.each([
    ['invited_at,joined_at', ''],
    ['sent_at,accepted_at', 'NULL'],
    ['created_at,joined_at', '0000-00-00 00:00:00'],
  ])('with %s has no join in a row that lacks the second time', async (names, nothing) => {
    const text = `invitee,inviter,${names}\nsam,mia,1740800000,1740900000\nlena,mia,1740800000,${nothing}\n`;
    expect(await outcomes(text)).toMatchObject({ edges: [{ target: 'sam', time: 1740900000000 }], unanswered: [3] });
    expect((await outcomes(text, { timeColumn: 'none' })).edges).toHaveLength(2);
  });

  test('needs to be told if no column says who brought the players', async () => {
    const text = 'player_id,joined_at,godparent\nsam,1740800000,mia\n';
    expect((await refusal(outcomes(text))).message).toMatch(/who brought.*viaColumn/);
    expect(await outcomes(text, { viaColumn: 'godparent' })).toMatchObject({ edges: [{ source: 'mia' }] });
    expect(await outcomes(text, { viaColumn: 'none' })).toMatchObject({ isLog: true, answers: [{ user: 'sam' }] });
    expect(await outcomes('player_id,joined_at\nsam,1740800000\n')).toMatchObject({ isLog: true });
  });

  test.each([
    ['player_id,referrer_name,level\n1,mia,2\n', {}, /who brought/],
    ['player,referrer,declined\nsam,mia,yes\n', {}, /"declined"/],
    ['player,referrer\nsam,mia\n', { timeColumn: 'when' }, /no column "when"/],
    ['player,referrer\nsam,mia\n', { userColumn: '1', viaColumn: 'player' }, /both/],
  ])('%j with %j is refused', async (text, options, message) => {
    expect((await refusal(outcomes(text, options))).message).toMatch(message);
  });

  test('whose names are unknown is refused with them, to choose from', async () => {
    const error = await outcomes('Spieler;Werber;Zeit\nmia;;\nsam;mia;14.03.2025\n').catch((error) => error);
    expect(error.fields).toMatchObject({ line: 1, columns: ['Spieler', 'Werber', 'Zeit'] });
  });

  test('lists its bad rows together, in order', async () => {
    const text = 'player,referrer,joined_at\nsam,mia,soon\nNULL,mia,1740800000\nana,mia,1740800000\njoe,mia,1.74E+12\n';
    const { bad, edges } = await outcomes(text);
    expect(bad.map(({ line }) => line)).toEqual([2, 3, 5]);
    expect(bad[2].reason).toMatch(/rounded/);
    expect(edges).toMatchObject([{ target: 'ana' }]);
  });
});

describe('a time', () => {
  const logOf = (times, name = 'joined_at') =>
    `player,referrer,${name}\n${times.map((time, at) => `p${at},mia,"${time}"\n`).join('')}`;
  const timesOf = ({ edges }) =>
    edges.sort((a, b) => a.line - b.line).map(({ time }) => time && new Date(time).toISOString().replace('.000', ''));

  test.each([
    '2025-03-14T13:30:00Z',
    '2025-03-14t14:30:00.000000+01:00',
    '2025-03-14 08:30:00-05',
    '2025-03-14 19:00:00 +0530',
    '2025-03-14 13:30:00 UTC',
    '2025-03-14 13:30:00 +0000 UTC',
    '2025-03-14T14:30+01:00[Europe/Berlin]',
    '2025-03-14 09:30 America/New_York',
    '20250314T133000Z',
    'Fri, 14 Mar 2025 13:30:00 GMT',
    'Fri Mar 14 2025 14:30:00 GMT+0100 (Central European Standard Time)',
    'Fri Mar 14 13:30:00 +0000 2025',
    'Fri Mar 14 06:30:00 PDT 2025',
    '14/Mar/2025:13:30:00 +0000',
    '1741959000',
    '1741959000.0',
    '1741959000000',
    '1741959000000000',
  ])('%s names its zone', async (text) => {
    const file = await outcomes(logOf([text]));
    expect([timesOf(file), file.warnings]).toEqual([['2025-03-14T13:30:00Z'], []]);
  });

  test.each([
    '2025-03-14 13:30',
    '2025/3/14 13:30:00',
    '20250314133000',
    '14.03.2025 13:30',
    '14/03/2025, 13:30:00',
    '3/14/2025 1:30 PM',
    '3/14/2025, 1:30:00\u202fp.m.',
    'March 14th, 2025 at 1:30pm',
    '14-MAR-25 13:30',
    '14. März 2025 13:30',
    '2025年3月14日 13:30',
    '45730.5625',
  ])('%s is in the zone that is given, and else in UTC with a warning', async (text) => {
    const [plain, local] = [await outcomes(logOf([text])), await outcomes(logOf([text]), { timeZone: 'Asia/Tokyo' })];
    expect([timesOf(plain), codesOf(plain)]).toEqual([['2025-03-14T13:30:00Z'], ['zone_assumed']]);
    expect([timesOf(local), codesOf(local)]).toEqual([['2025-03-14T04:30:00Z'], []]);
  });

  test('follows the changes of the clocks, an offset, and a header that says UTC', async () => {
    const times = [
      '2025-03-30 01:59',
      '2025-03-30 03:00',
      '2025-10-26 02:30',
      '2025-10-26 03:00',
      '2025-07-01',
      'NULL',
    ];
    expect(timesOf(await outcomes(logOf(times), { timeZone: 'Europe/Berlin' }))).toEqual([
      ...['2025-03-30T00:59:00Z', '2025-03-30T01:00:00Z', '2025-10-26T00:30:00Z', '2025-10-26T02:00:00Z'],
      ...['2025-06-30T22:00:00Z', undefined],
    ]);
    const noon = ['2025-07-01 12:00 PM'];
    expect(timesOf(await outcomes(logOf(noon), { timeZone: '-03:30' }))).toEqual(['2025-07-01T15:30:00Z']);
    expect(await outcomes(logOf(noon, 'Joined at (UTC)'))).toMatchObject({
      edges: [{ time: 1751371200000 }],
      warnings: [],
    });
  });

  test('whose day and month could be either way round is bad, unless the column or an option settles it', async () => {
    const dayOf = async (times, options?) => timesOf(await outcomes(logOf(times), options))[0]?.slice(0, 10);
    expect((await outcomes(logOf(['03/04/2025', '04/04/2025']))).bad).toEqual([
      { line: 2, reason: expect.stringMatching(/3 April or 4 March.*dateOrder/) },
    ]);
    expect(await dayOf(['03/04/2025', '13/04/2025'])).toBe('2025-04-03');
    expect(await dayOf(['03/04/2025', '03/13/2025'])).toBe('2025-03-04');
    expect(await dayOf(['03/04/2025'], { dateOrder: 'dmy' })).toBe('2025-04-03');
    expect(await dayOf(['25/04/13'], { dateOrder: 'ymd' })).toBe('2025-04-13');
    expect(codesOf(await outcomes(logOf(['25/04/13'])))).toContain('year_guessed');
    expect((await outcomes(logOf(['03/04/2025', '13/04/2025', '04/13/2025']))).bad).toMatchObject([{ line: 2 }]);
    expect((await outcomes(logOf(['13/04/2025']), { dateOrder: 'mdy' })).bad).toMatchObject([{ line: 2 }]);
  });

  test.each([
    '2025-02-30',
    '2025-03-14 25:00',
    '2025-03-14 13:30 IST',
    '2025-03-14 13:30 Mars/Olympus',
    '12345',
    'March 14',
  ])('%s is bad', async (text) => {
    expect(await outcomes(logOf([text]))).toMatchObject({ edges: [], bad: [{ line: 2 }] });
    expect(await outcomes(logOf([text]), { timeColumn: 'none' })).toMatchObject({ edges: [{ line: 2 }], bad: [] });
  });

  test('may stand in two columns, or in a workbook', async () => {
    const date = { attributes: 's="2"', xml: '<v>45730.5625</v>' };
    const files = [
      'date,time,player,referrer\n2025-03-14,13:30,sam,mia\n',
      workbook({
        Log: [
          ['Player', 'Joined', 'Referrer'],
          ['sam', date, 'mia'],
        ],
      }),
    ];
    for (const file of files)
      expect(timesOf(await outcomes(file, { timeZone: '+01:00' }))).toEqual(['2025-03-14T12:30:00Z']);
  });

  test('is kept for answers too, which do without it if it cannot be read', async () => {
    const text = 'user,accepted,date\nmia,yes,03/04/2025\n';
    const without = await outcomes(text);
    expect([without.answers, codesOf(without)]).toEqual([
      [{ line: 2, user: 'mia', accepted: true }],
      ['times_ignored'],
    ]);
    expect((await outcomes(text, { timeColumn: 'date' })).bad).toMatchObject([{ line: 2 }]);
    expect((await outcomes(text, { dateOrder: 'mdy' })).answers).toMatchObject([{ time: Date.UTC(2025, 2, 4) }]);
  });

  test.each([logOf(['1741959000']), 'user,accepted\nmia,yes\n'])(
    'options that %j does not need are warned of',
    async (text) => {
      expect(codesOf(await outcomes(text, { timeZone: 'Asia/Tokyo', dateOrder: 'dmy' }))).toEqual([
        'option_ignored',
        'option_ignored',
      ]);
    },
  );
});
