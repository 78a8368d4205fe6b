// Which addresses a webhook may reach: those of the public internet, and those that the installation allows.
import { BlockList, isIP } from 'node:net';
import { readHostRule, type HostRule } from '../config/hosts.js';

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

function listOf(rules: readonly (HostRule | undefined)[]): BlockList {
  const list = new BlockList();
  for (const rule of rules)
    if (rule && 'address' in rule) list.addSubnet(rule.address, rule.prefix, familyOf(rule.address));
  return list;
}

const ranges = (...texts: string[]) => listOf(texts.map(readHostRule));

/** IPv6 outside this range is loopback, link-local, private, multicast or unassigned. */
const GLOBAL_IPV6 = ranges('2000::/3');
const NOT_PUBLIC = ranges(
  ...['0.0.0.0/8', '127.0.0.0/8'], // this machine
  ...['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '100.64.0.0/10'], // private networks, and providers' own
  '169.254.0.0/16', // link-local, where clouds serve their metadata
  ...['192.0.0.0/24', '192.88.99.0/24', '198.18.0.0/15', '2001::/23', '2002::/16'], // protocols, tunnels and benchmarks
  ...['192.0.2.0/24', '198.51.100.0/24', '203.0.113.0/24', '2001:db8::/32', '3fff::/20'], // documentation
  '224.0.0.0/3', // multicast, reserved and broadcast
);

/** An IPv4 address inside an IPv6 one, mapped or by NAT64, is where the connection really goes. */
function unwrapped(address: string): string {
  if (isIP(address) !== 6) return address;
  const { hostname } = new URL(`http://[${address.replace(/%.*/, '')}]`);
  const [, high, low] = /^\[(?:::ffff:|64:ff9b::)(\w+):(\w+)\]$/.exec(hostname) ?? [];
  if (!high) return hostname.slice(1, -1);
  return [high, low].flatMap((group) => [parseInt(group, 16) >> 8, parseInt(group, 16) & 255]).join('.');
}

function isPublic(address: string): boolean {
  const family = familyOf(address);
  return (family === 'ipv4' || GLOBAL_IPV6.check(address, family)) && !NOT_PUBLIC.check(address, family);
}

/** Whether a webhook whose URL names `host` may connect to `address`. */
export function mayConnect(host: string, address: string, allowed: readonly HostRule[]): boolean {
  if (!isIP(address)) return false;
  const target = unwrapped(address);
  return (
    isPublic(target) ||
    allowed.some((rule) => 'name' in rule && rule.name === host) ||
    listOf(allowed).check(target, familyOf(target))
  );
}
