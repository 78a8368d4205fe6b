import { isIP } from 'node:net';
import { z } from 'zod';

/** A host's name, or a range of addresses. A single address is a range whose prefix is all of it. */
export type HostRule = { name: string } | { address: string; prefix: number };

/** The host of a URL as it is compared: without the brackets of IPv6, or the final dot of a name. */
export const hostOf = ({ hostname }: URL) => hostname.replace(/^\[|\]$|\.$/g, '');

/** Reads `mailer.internal`, `10.0.0.5`, `::1` or `10.0.0.0/8`. Anything else gives nothing. */
export function readHostRule(text: string): HostRule | undefined {
  const [, host = '', prefix] = /^\[?([^/[\]%]+)\]?(?:\/(\d{1,3}))?$/.exec(text.trim()) ?? [];
  const bits = isIP(host) === 6 ? 128 : 32;
  if (isIP(host)) return Number(prefix ?? 0) > bits ? undefined : { address: host, prefix: Number(prefix ?? bits) };
  if (prefix !== undefined || !/^[\p{L}\p{N}_.-]+$/u.test(host) || !URL.canParse(`http://${host}`)) return undefined;
  const name = hostOf(new URL(`http://${host}`));
  // A URL reads `10.1` as 10.0.0.1, which is hardly what was meant.
  return isIP(name) ? undefined : { name };
}

/** A setting that lists them, with commas between. */
export const HostRules = z
  .string()
  .transform((text) => text.split(',').filter((entry) => entry.trim() !== ''))
  .refine(
    (entries) => entries.every(readHostRule),
    'hosts without a scheme or a port, like mailer.internal, 127.0.0.1 or 10.0.0.0/8, separated by commas',
  )
  .transform((entries) => entries.flatMap((entry) => readHostRule(entry) ?? []));
