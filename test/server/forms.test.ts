import { expect, test } from '@jest/globals';
import { ok, refused, useService } from '../support/service.js';

const { api } = useService();
const FILE = 'Content-Disposition: form-data; name="outcomes"; filename="a.csv"\r\n\r\nuser,accepted\na,yes\n';
const DRY_RUN = 'Content-Disposition: form-data; name="dryRun"';

async function importWith(part, boundary = 'x') {
  const campaign = await api.campaign(await api.network('a-b'));
  const response = await api
    .post(
      `${campaign.path}/outcomes/import`,
      [FILE, part].map((text) => `--${boundary}\r\n${text}\r\n`).join('') + `--${boundary}--`,
    )
    .type(`multipart/form-data; boundary="${boundary}"`);
  expect((await campaign.read()).version).toBe(1);
  return response;
}

test.each([
  [
    'a charset that is not read',
    `${DRY_RUN}\r\nContent-Type: text/plain; charset=windows-1250\r\n\r\ntrue`,
    422,
    /charset/,
  ],
  ['a transfer encoding', `${DRY_RUN}\r\nContent-Transfer-Encoding: base64\r\n\r\ndHJ1ZQ==`, 422, /Transfer-Encoding/],
  ['a value that is too long', `${DRY_RUN}\r\n\r\n${' '.repeat(5000)}true`, 422, /shorter than 4096/],
  ['a field without a name', 'Content-Disposition: form-data\r\n\r\ntrue', 422, /has no name/],
  ['a file without a name', 'Content-Disposition: form-data; filename="b"\r\n\r\ntrue', 422, /has no name/],
  ['no disposition', 'Content-Type: text/plain\r\n\r\ntrue', 400, /cannot be read/],
  ['another disposition', 'Content-Disposition: inline; name="dryRun"\r\n\r\ntrue', 400, /cannot be read/],
  ['a garbled disposition', 'Content-Disposition: form-data; name="dryRun\r\n\r\ntrue', 400, /cannot be read/],
])('a form with %s is refused, and nothing is imported', (_name, part, status, detail) =>
  refused(importWith(part), status, status === 400 ? 'malformed_request' : 'invalid_request', detail),
);

test('a field in Latin-1 is read, whatever the boundary', async () => {
  const part = `${DRY_RUN}\r\nContent-Type: text/plain; charset=ISO-8859-1\r\nContent-Transfer-Encoding: 8bit\r\n\r\ntrue`;
  await ok(importWith(part, 'a b:c=?'));
});
