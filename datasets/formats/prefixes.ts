import { DROP } from '../rules/rule-set.js';
import { eachLine, type Format, withoutComment } from './format.js';
import { parseRoute, ROUTE_TABLE, type Route, routeTable, STARTS_WITH_ADDRESS } from './routes.js';

const resembles = (line: string): boolean => STARTS_WITH_ADDRESS.test(line.replace(/^"/, ''));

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
    eachLine(source, (text, line) => {
      const columns = withoutComment(text).match(/[^\s,;|"]+/g);
      // Spreadsheets save an empty row as its separators.
      if (!columns) return;
      const hasNetmask =
        !columns[0]!.includes('/') &&
        /^(255|254|252|248|240|0\.0\.0\.0$)/.test(columns[1] ?? '') &&
        /^[\d.]{7,}$/.test(columns[1]!);
      const route = parseRoute(hasNetmask ? `${columns[0]}/${columns[1]}` : columns[0], line);
      const hop = columns.length === 2 && !hasNetmask ? columns[1]! : columns.slice(hasNetmask ? 2 : 1).join(' ');
      if (/^(drop|blackhole|discard|null0)$/i.test(hop)) route.verdict = DROP;
      else if (hop !== '') route.hops = hops.get(hop) ?? hops.set(hop, [hop]).get(hop)!;
      routes.push(route);
    });
    return routeTable(source, routes);
  },
};
