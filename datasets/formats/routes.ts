import { fixedBits } from '../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../engines/shared/elements/types.js';
import { InputError } from '../rules/input-error.js';
import { NO_ROUTE, type Rule, type RuleSet, tablesByPriority } from '../rules/rule-set.js';
import {
  type AddressBits,
  addressBits,
  addressField,
  DUAL_BITS,
  parsePrefix,
  toDual,
} from '../rules/values/addresses.js';
import type { Source } from './format.js';

export interface Route {
  readonly network: Ternary;
  readonly bits: AddressBits;
  readonly line: number;
  /** Each next hop, as its words. */
  readonly hops: string[];
  /** In the place of next hops: dropped, received and the like. */
  verdict?: string;
  table?: string;
  /** Among equal prefixes, lower wins. */
  metric?: number;
  unmodelled?: Rule['unmodelled'];
}

export const STARTS_WITH_ADDRESS = /^(\d+[./]\d|[\da-f]{0,4}:[\da-f]{0,4}:)/i;

export function parseRoute(text: string, line: number): Route {
  const bits = addressBits(text);
  return { network: parsePrefix(text, bits), bits, line, hops: [] };
}

/** A table in which the longest prefix wins. With both families, one field holds a family bit and the address. */
export function routeTable(source: Source, all: readonly Route[]): Pick<RuleSet, 'layout' | 'rules' | 'tables'> {
  const { family } = source.options;
  const routes = family === undefined ? all : all.filter(({ bits }) => (bits === 32) === (family === 4));
  if (routes.length < all.length) {
    source.notes.push(`${source.file}: left out ${all.length - routes.length} prefixes that are not IPv${family}`);
  }
  if (routes.length === 0) throw new InputError('holds no routes', source.file);
  const dual = routes.some(({ bits }) => bits !== routes[0]!.bits);
  const lengths = new Map<bigint, number>();
  const rules = routes.map(({ network, bits, line, hops, verdict, table, metric, unmodelled }): Rule => {
    if (!lengths.has(network.mask)) lengths.set(network.mask, fixedBits(network));
    return {
      matches: [[dual ? toDual(network, bits) : network]],
      action: verdict ?? (hops.toSorted().join(', ') || 'match'),
      flow: 'stop',
      table: table ?? 'main',
      // A route with a selector is tried before the plain one. Metrics have 32 bits, so the sum is exact.
      priority: lengths.get(network.mask)! + (unmodelled ? 0.5 : 0) - (metric ?? 0) / 2 ** 34,
      file: source.file,
      line,
      outputs: verdict === undefined ? hops : undefined,
      unmodelled,
    };
  });
  return {
    layout: [addressField('dst', dual ? DUAL_BITS : routes[0]!.bits)],
    rules,
    tables: tablesByPriority(rules, NO_ROUTE),
  };
}
