import { fixedBits, ternaryType } from '../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../engines/shared/elements/types.js';
import { popcount } from '../../engines/shared/tables/arrays.js';
import { type Device, NO_ROUTE, type Rule, tablesByPriority } from '../model/device.js';
import { groupBy } from '../model/group-by.js';
import { InputError } from '../model/input-error.js';
import type { Semantics } from '../model/semantics.js';
import {
  type AddressBits,
  addressBits,
  addressField,
  DUAL_BITS,
  parsePrefix,
  toDual,
} from '../model/values/addresses.js';
import { MARK } from './netfilter/marks.js';
import type { Source } from './shared/format.js';

export interface Route {
  readonly network: Ternary;
  readonly bits: AddressBits;
  readonly line: number;
  /** Each next hop, as its words. */
  hops: string[];
  /** In the place of next hops: dropped, received and the like. */
  verdict?: string;
  table?: string;
  /** Among equal prefixes, lower wins. */
  metric?: number;
  /** Among equal metrics: -1, 0 or 1, and higher wins. */
  preference?: number;
  unmodelled?: Rule['unmodelled'];
  /** Tried before the plain route for its prefix, since it also tests something else. */
  hasSelector?: boolean;
  conditions?: Rule['conditions'];
  /** The table does not tell where its packets end up. */
  isOpen?: boolean;
  /** No packet takes it, since all its next hops are dead. */
  isDead?: boolean;
}

export const ROUTE_TABLE: Semantics = { picksOneOutput: true, otherFields: [MARK] };

export const STARTS_WITH_ADDRESS = /^(\d+[./]\d|[\da-f]{0,4}:[\da-f]{0,4}:)/i;

export function parseRoute(text: string, line: number): Route {
  const bits = addressBits(text);
  return { network: parsePrefix(text, bits), bits, line, hops: [] };
}

export function addCondition(route: Route, name: string, text: string): void {
  route.conditions = [...(route.conditions ?? []), { text, steadyWhile: [] }];
  route.unmodelled = {
    names: [...(route.unmodelled?.names ?? []), name],
    text: route.conditions.map((condition) => condition.text).join(' '),
  };
}

const LINK_SCOPED = [parsePrefix('fe80::/10', 128), parsePrefix('ff00::/8', 128)];

/** A link-local or multicast route applies only to packets that are sent on its interface. */
export function addLinkScope(route: Route, device: string): void {
  if (route.bits === 128 && LINK_SCOPED.some((scope) => ternaryType(128).isSubset(route.network, scope)))
    addCondition(route, 'link scope', `sent on ${device}`);
}

/** Of IPv6 routes that tie, the kernel takes turns by which routers answer. So each but the last may be passed over. */
export function leaveTiesOpen(routes: readonly Route[]): void {
  const usable = routes.filter(({ bits, unmodelled, isDead }) => bits === 128 && !unmodelled && !isDead);
  const ties = groupBy(usable, ({ network, table, metric, preference }) =>
    [network.value, network.mask, table, metric, preference].join(),
  );
  for (const tied of ties.values()) {
    for (const route of tied.slice(0, -1))
      route.unmodelled = { names: ['equal metric'], text: `equal metric ${route.hops}` };
  }
}

/** A table in which the longest prefix wins. With both families, one field holds a family bit and the address. */
export function routeTable(source: Source, all: readonly Route[]): Pick<Device, 'layout' | 'rules' | 'tables'> {
  const { family } = source.options;
  const routes = family === undefined ? all : all.filter(({ bits }) => (bits === 32) === (family === 4));
  if (routes.length < all.length) {
    source.notes.push(`${source.file}: left out ${all.length - routes.length} prefixes that are not IPv${family}`);
  }
  if (routes.length === 0) throw new InputError('holds no routes', source.file);
  const dual = routes.some(({ bits }) => bits !== routes[0]!.bits);
  const rules = routes.map((route): Rule => {
    const { network, bits, line, hops, verdict, table, metric = 0, preference = 0, unmodelled } = route;
    const length = bits === 32 ? popcount(Number(network.mask)) : fixedBits(network);
    // Metrics have 32 bits, so the sum is exact. Nearly always there is nothing to add, and a whole number takes no memory.
    const rank = (route.hasSelector ? 0.5 : 0) - metric / 2 ** 34 + preference / 2 ** 36;
    const rule: Rule = {
      matches: [[dual ? toDual(network, bits) : network]],
      action: verdict ?? ((hops.length === 1 ? hops[0]! : hops.toSorted().join(', ')) || 'match'),
      flow: route.isDead ? 'continue' : 'stop',
      table: table ?? 'main',
      priority: rank === 0 ? length : length + rank,
      file: source.file,
      line,
      outputs: verdict === undefined ? hops : undefined,
      unmodelled,
    };
    return route.isOpen || route.conditions ? { ...rule, isOpen: route.isOpen, conditions: route.conditions } : rule;
  });
  return {
    layout: [addressField('dst', dual ? DUAL_BITS : routes[0]!.bits)],
    rules,
    tables: tablesByPriority(rules, NO_ROUTE),
  };
}
