// The rule as a function. Nothing here opens a connection or looks up a name.
import { expect, test } from '@jest/globals';
import { readSettings } from '../../src/config/settings.js';
import { mayConnect } from '../../src/webhooks/address-rule.js';

const allowing = (KHOP_WEBHOOK_ALLOW) => readSettings({ KHOP_WEBHOOK_ALLOW }).webhookAllow;
const admitted = (addresses, allowed = [], host = 'receiver.example') =>
  addresses.filter((address) => mayConnect(host, address, allowed));

test('loopback, private and other special addresses are refused, in every spelling', () => {
  const special = [
    ...['0.0.0.0', '127.0.0.1', '127.255.255.254', '10.0.0.1', '172.16.0.0', '172.31.255.255', '192.168.1.1'],
    ...['100.64.0.0', '100.127.255.255', '169.254.0.1', '169.254.255.255', '192.0.0.8', '198.19.0.1', '192.0.2.1'],
    ...['224.0.0.1', '240.0.0.1', '255.255.255.255', '::', '::1', '0:0:0:0:0:0:0:1', 'fe80::1', 'fe80::1%eth0'],
    ...['fc00::1', 'FD12:3456::1', 'fec0::1', 'ff02::1', '2001:db8::1', '2001::1', '2002:a00:1::', '64:ff9b:1::1'],
    ...['::ffff:127.0.0.1', '::ffff:7f00:1', '::ffff:0.0.0.0', '::127.0.0.1', '64:ff9b::10.0.0.1', '64:ff9b::1'],
    ...['', 'localhost', '127.1', '2130706433'],
  ];
  expect(admitted(special)).toEqual([]);
});

test('public addresses are admitted, also right beside a private range', () => {
  const open = [
    ...['9.255.255.255', '11.0.0.0', '126.255.255.255', '128.0.0.0', '172.15.255.255', '172.32.0.0', '100.63.255.255'],
    ...['100.128.0.0', '169.253.255.255', '192.169.0.0', '223.255.255.255', '2600::1', '2001:200::1'],
    ...['::ffff:11.0.0.1', '64:ff9b::11.0.0.1'],
  ];
  expect(admitted(open)).toEqual(open);
});

test('a listed name may be at any address, and lends that to no other name', () => {
  const allowed = allowing(' Mailer.Internal. , crm');
  expect(admitted(['10.0.0.1', '::1'], allowed, 'mailer.internal')).toHaveLength(2);
  for (const host of ['x.mailer.internal', 'mailer.internal.example', 'internal', '10.0.0.1'])
    expect(admitted(['10.0.0.1'], allowed, host)).toEqual([]);
});

test('a listed address or range may be reached under any name', () => {
  const inside = ['127.0.0.1', '::ffff:127.0.0.1', '10.1.255.255', '::1', 'fd00::5'];
  const outside = ['127.0.0.2', '10.2.0.0', '::2', 'fc00::5'];
  expect(admitted([...inside, ...outside], allowing('127.0.0.1,10.1.0.0/16,[::1],fd00::/8,'))).toEqual(inside);
});

test.each(['http://mailer', 'mailer:8080', '127.0.0.1:80', '*', '10.0.0.0/33', 'mailer/8', '10.1', 'a b'])(
  'KHOP_WEBHOOK_ALLOW=%s is refused at the start',
  (text) => expect(() => allowing(text)).toThrow(/KHOP_WEBHOOK_ALLOW must be/),
);
