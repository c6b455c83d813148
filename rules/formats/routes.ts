import { fixedBits, prefix, ternaryType, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../engines/shared/elements/types.js';
import { NO_ROUTE, type Rule, tablesByPriority } from '../model/device.js';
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
import type { Reading, Source } from './shared/format.js';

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
  /** The sources that it is for. Among equal prefixes, the longest wins. */
  source?: Ternary;
  onLink?: Rule['onLink'];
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

/** The names of links with one other end, which takes whatever is sent, and of those on which only a packet's addressee answers. */
const POINT_TO_POINT =
  /^(wg|tun(?!\w*tap)|ppp|gre(?!tap)|ip6gre|sit|ipip|ip6tnl|vti|xfrm|tailscale|serial|dialer|pos|multilink|virtual-)/i;
const SHARED_LINK = /(^|[-_])(eth|en[opsx]|veth|br|virbr|docker|bond|team|vlan|wl|swp|tap)/i;
const NEVER_ROUTED = { 32: [parsePrefix('169.254.0.0/16', 32)], 128: LINK_SCOPED };
const IPV6_SUBNET = 64;

/** For a next hop without a gateway. `isConnected` is whether the route is for the link's own subnet, if the listing tells. */
export function addOnLink(route: Route, hop: string, device: string, isConnected?: boolean): void {
  const { network, bits } = route;
  const isSure = isConnected || NEVER_ROUTED[bits].some((scope) => ternaryType(bits).isSubset(network, scope));
  if (!isSure && POINT_TO_POINT.test(device) && isConnected !== undefined) return;
  const looksConnected =
    bits === 128 ? fixedBits(network) >= IPV6_SUBNET : isConnected === undefined && network.mask !== 0n;
  const isShared = !POINT_TO_POINT.test(device) && (looksConnected || SHARED_LINK.test(device));
  route.onLink = { ...route.onLink, [hop]: isSure || isShared ? 'surely' : 'maybe' };
}

/** Of IPv6 routes that tie, and of IPv4 default routes, the kernel takes one whose router answers. So each but the last may be passed over. */
export function leaveTiesOpen(routes: readonly Route[]): void {
  const usable = routes.filter(
    ({ bits, network, verdict, onLink, unmodelled, isDead }) =>
      (bits === 128 || (network.mask === 0n && verdict === undefined && !onLink)) && !unmodelled && !isDead,
  );
  const ties = groupBy(usable, ({ network, bits, source, table, metric, preference }) =>
    [bits, network.value, network.mask, source?.value, source?.mask, table, metric, preference].join(),
  );
  for (const tied of ties.values()) {
    for (const route of tied.slice(0, -1))
      route.unmodelled = { names: ['equal metric'], text: `equal metric ${route.hops}` };
  }
}

/** A plain list may give a prefix twice, with two next hops. A router may share the traffic between them, or prefer either. */
export function withTwins(rules: readonly Rule[]): readonly Rule[] {
  const prefixOf = ({ matches }: Rule): Ternary => matches[0]![0] as Ternary;
  const compare = (a: Rule, b: Rule): number => {
    const [x, y] = [prefixOf(a).value, prefixOf(b).value];
    return x < y ? -1 : x > y ? 1 : a.priority - b.priority || a.table.localeCompare(b.table);
  };
  // Large tables come in address order, so this takes one pass. It keeps the routes for one prefix in their order.
  const sorted = rules.toSorted(compare);
  const twinned = new Set<Rule>();
  for (let i = sorted.length - 2; i >= 0; i--) {
    const rule = sorted[i]!;
    const next = sorted[i + 1]!;
    if (compare(rule, next) === 0 && (rule.action !== next.action || twinned.has(next))) twinned.add(rule);
  }
  const unmodelled = { names: ['several next hops'], text: 'a later line gives this prefix another next hop' };
  return twinned.size === 0
    ? rules
    : rules.map((rule) => (twinned.has(rule) ? { ...rule, hasTwin: true, unmodelled } : rule));
}

/** The routes of the family that was asked for. */
export function ofFamily<T extends Pick<Route, 'bits'>>(
  { options: { family }, notes, file }: Source,
  all: readonly T[],
  routesIn = (_: T): number => 1,
): readonly T[] {
  if (family === undefined) return all;
  const isKept = ({ bits }: T): boolean => (bits === 32) === (family === 4);
  const leftOut = all.reduce((sum, own) => (isKept(own) ? sum : sum + routesIn(own)), 0);
  if (leftOut > 0) notes.push(`${file}: left out ${leftOut} prefixes that are not IPv${family}`);
  return all.filter(isKept);
}

export const routeTable = (source: Source, all: readonly Route[]): Reading =>
  tableOf(ofFamily(source, all), source.file);

/** A table in which the longest prefix wins. With both families, one field holds a family bit and the address. */
export function tableOf(
  routes: readonly Route[],
  file: string,
  dual = routes.some(({ bits }) => bits !== routes[0]!.bits),
): Reading {
  if (routes.length === 0) throw new InputError('holds no routes', file);
  const hasSources = routes.some(({ source }) => source);
  const rules = routes.map((route): Rule => {
    const { network, bits, line, hops, verdict, table, metric = 0, preference = 0, unmodelled, source, onLink } = route;
    const length = fixedBits(network);
    // Metrics have 32 bits, so the sum is exact. Nearly always there is nothing to add, and a whole number takes no memory.
    const rank =
      (route.hasSelector ? 1 + fixedBits(source ?? WILDCARD) : 0) / 256 - metric / 2 ** 41 + preference / 2 ** 43;
    // As a prefix, it shares its mask with the others of its length.
    const dst = dual ? prefix(toDual(network, bits).value, 1 + length, DUAL_BITS) : network;
    const rule: Rule = {
      matches: [hasSources ? [dst, source && dual ? toDual(source, bits) : (source ?? WILDCARD)] : [dst]],
      action: verdict ?? ((hops.length === 1 ? hops[0]! : hops.toSorted().join(', ')) || 'match'),
      flow: route.isDead ? 'continue' : 'stop',
      table: table ?? 'main',
      priority: rank === 0 ? length : length + rank,
      file,
      line,
      outputs: verdict === undefined ? hops : undefined,
      unmodelled,
    };
    return route.isOpen || route.conditions || onLink
      ? { ...rule, isOpen: route.isOpen, conditions: route.conditions, onLink }
      : rule;
  });
  const layout = (hasSources ? ['dst', 'src'] : ['dst']).map((name) =>
    addressField(name, dual ? DUAL_BITS : routes[0]!.bits),
  );
  const readEnginePart = (): Reading =>
    tableOf(
      routes.map((route) => ({ ...route, source: undefined })),
      file,
    );
  return {
    layout,
    rules,
    tables: tablesByPriority(rules, NO_ROUTE),
    readEnginePart: hasSources ? readEnginePart : undefined,
  };
}
