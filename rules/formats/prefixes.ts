import { DROP, NO_ROUTE, tablesByPriority } from '../model/device.js';
import { InputError } from '../model/input-error.js';
import { addressBits, parseNetwork } from '../model/values/addresses.js';
import { type Part, routeList, routesIn } from './prefix-runs.js';
import { ofFamily, parseRoute, ROUTE_TABLE, type Route, STARTS_WITH_ADDRESS, tableOf, withTwins } from './routes.js';
import type { Reading, Source } from './shared/format.js';
import { eachLine, type Format, withoutComment } from './shared/format.js';
import { LastColumns } from './shared/last-columns.js';

const identifies = (line: string): boolean => STARTS_WITH_ADDRESS.test(line.replace(/^"/, ''));
const DEFAULT = /^default$/i;

/** Nearly every line of a large table: a prefix, a tab and one word. */
const PLAIN_LINE = /^[\da-f.:]+\/\d+\t[\w.]+$/;

function columnsOf(text: string): [prefix: string, hop: string] | undefined {
  if (PLAIN_LINE.test(text)) {
    const tab = text.indexOf('\t');
    return [text.slice(0, tab), text.slice(tab + 1)];
  }
  const [first, ...rest] = withoutComment(text).match(/[^\s,;|"]+/g) ?? [];
  if (first === undefined) return undefined;
  const hasNetmask =
    !first.includes('/') && /^(255|254|252|248|240|0\.0\.0\.0$)/.test(rest[0] ?? '') && /^[\d.]{7,}$/.test(rest[0]!);
  return hasNetmask ? [`${first}/${rest[0]}`, rest.slice(1).join(' ')] : [first, rest.join(' ')];
}

/** An address without a length is a host, unless the next column may say how far it reaches, as in CAIDA's files. */
function refuseLengthApart([address, rest]: readonly [string, string]): void {
  if (/^[\da-f.:]+(\.255|:ffff)( |$)/i.test(rest))
    throw new InputError(
      'the second column may be the end of a range, or a wildcard mask: write a prefix with its length',
    );
  const length = /^\/? ?(\d{1,3})(?= |$)/.exec(rest)?.[1];
  if (length === undefined || Number(length) > addressBits(address)) return;
  const [host, network] = [address, `${address}/${length}`].map((text) => parseNetwork(text, addressBits(text)).value);
  if (host === network)
    throw new InputError(
      `${length} may be the prefix length, as in CAIDA's layout: write ${address}/${length}, or ${address}/${addressBits(address)} if it is a host`,
    );
}

function defaultPrefix({ lines }: Source): string {
  const widths = new Set(
    lines.flatMap(({ text }) => (identifies(text) ? addressBits(text.split(/[\s,;|]/, 1)[0]!) : [])),
  );
  if (widths.size > 1) throw new InputError('"default" may be for either address family: write 0.0.0.0/0 or ::/0');
  return widths.has(128) ? '::/0' : '0.0.0.0/0';
}

type WithHop = (route: Route, hop: string) => Route;

function hopReader(source: Source): WithHop {
  // A large table has few next hops, which its routes share.
  const hops = new Map<string, string[]>();
  const lastColumns = new LastColumns(source, 'prefixes');
  return (route, hop) => {
    const known = hops.get(hop);
    if (known) route.hops = known;
    else if (/^(drop|blackhole|discard|null0)$/i.test(hop)) route.verdict = DROP;
    else if (hop !== '') {
      lastColumns.check(hop, route.line);
      route.hops = [hop];
      hops.set(hop, route.hops);
    }
    return route;
  };
}

function partsOf(source: Source, withHop: WithHop): readonly Part[] {
  const parts: Part[] = [];
  eachLine(source, (text, line, run) => {
    if (run) return void parts.push({ ...run, bits: addressBits(text) });
    const columns = columnsOf(text);
    // Spreadsheets save an empty row as its separators.
    if (!columns) return;
    const isBare = !columns[0].includes('/');
    const route = parseRoute(isBare && DEFAULT.test(columns[0]) ? defaultPrefix(source) : columns[0], line);
    if (isBare && !DEFAULT.test(columns[0])) refuseLengthApart(columns);
    parts.push(withHop(route, columns[1]));
  });
  return ofFamily(source, parts, routesIn);
}

function readingOf(routes: readonly Route[], file: string, isDual?: boolean): Reading {
  const table = tableOf(routes, file, isDual);
  const rules = withTwins(table.rules);
  return rules === table.rules ? table : { ...table, rules, tables: tablesByPriority(rules, NO_ROUTE) };
}

/** A prefix a line. Any further columns are its next hop. */
export const prefixes: Format = {
  id: 'prefixes',
  guessRank: 80,
  semantics: ROUTE_TABLE,
  identifies,
  resembles: (line) => identifies(line) || /^default[\s,;|]+\S+$/.test(line),
  takesRuns: true,
  read(source) {
    const withHop = hopReader(source);
    const parts = partsOf(source, withHop);
    const rulesOf = (routes: readonly Route[], isDual?: boolean): Reading => readingOf(routes, source.file, isDual);
    return parts.some((part) => 'text' in part) ? routeList(parts, withHop, rulesOf) : rulesOf(parts as Route[]);
  },
};
