import type { Warning } from '../../api/common.js';
import { withDefaults, type Limits } from '../limits.js';
import { NetworkBuilder, type BuildOptions, type BuiltNetwork } from './network-builder.js';
import { Report } from '../report.js';
import type { AttributeValue } from '../../learning/attributes.js';

export interface ListedNetwork {
  users?: Iterable<{
    id: string;
    acceptance?: number;
    label?: string;
    attributes?: Record<string, AttributeValue | null>;
  }>;
  edges: Iterable<{ source: string; target: string; probability?: number }>;
}

/** A network from lists, by the same rules and with the same warnings as one from files. */
export function buildNetwork(
  { users = [], edges }: ListedNetwork,
  options: BuildOptions & { limits?: Partial<Limits> } = {},
): BuiltNetwork {
  const warnings: Warning[] = [];
  const report = new Report(undefined, warnings);
  const builder = new NetworkBuilder(report, options, withDefaults(options.limits));
  for (const user of users) {
    const number = builder.user(user);
    for (const [name, value] of Object.entries(user.attributes ?? {}))
      builder.attribute(name, name).setTyped(number, value ?? '');
  }
  for (const edge of edges) builder.edge(edge);
  if (builder.users.count === 0) throw report.refusal('The network has no users. Give at least one edge or user.');
  const { data, acceptanceGiven } = builder.finish();
  return { data, warnings, acceptanceGiven };
}
