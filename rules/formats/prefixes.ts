import { DROP } from '../model/device.js';
import { parseRoute, ROUTE_TABLE, type Route, routeTable, STARTS_WITH_ADDRESS } from './routes.js';
import { eachLine, type Format, withoutComment } from './shared/format.js';
import { LastColumns } from './shared/last-columns.js';

const resembles = (line: string): boolean => STARTS_WITH_ADDRESS.test(line.replace(/^"/, ''));

/** Nearly every line of a large table: a prefix, a tab and one word. */
const PLAIN_LINE = /^[\d.]+\/\d+\t[\w.]+$/;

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

/** A prefix a line. Any further columns are its next hop. */
export const prefixes: Format = {
  id: 'prefixes',
  guessRank: 80,
  semantics: ROUTE_TABLE,
  identifies: resembles,
  resembles,
  read(source) {
    const routes: Route[] = [];
    // A large table has few next hops, which its routes share.
    const hops = new Map<string, string[]>();
    const lastColumns = new LastColumns(source, 'prefixes');
    eachLine(source, (text, line) => {
      const columns = columnsOf(text);
      // Spreadsheets save an empty row as its separators.
      if (!columns) return;
      const route = parseRoute(columns[0], line);
      const hop = columns[1];
      const known = hops.get(hop);
      if (known) route.hops = known;
      else if (/^(drop|blackhole|discard|null0)$/i.test(hop)) route.verdict = DROP;
      else if (hop !== '') {
        lastColumns.check(hop, line);
        route.hops = [hop];
        hops.set(hop, route.hops);
      }
      routes.push(route);
    });
    return routeTable(source, routes);
  },
};
