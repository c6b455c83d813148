import { DROP, NO_ROUTE } from '../model/device.js';
import { InputError, quoted } from '../model/input-error.js';
import { addressBits, parseAddress } from '../model/values/addresses.js';
import { parseRoute, ROUTE_TABLE, type Route, routeTable, STARTS_WITH_ADDRESS } from './routes.js';
import { eachLine, type Format, withoutComment } from './shared/format.js';

const HEADER = /^prefix\s+next hop\s+interface/i;

function addHop(route: Route, words: readonly string[]): void {
  const [first, ...rest] = words;
  if (first === undefined) return;
  const hop = first.toLowerCase();
  if (hop === 'drop' || /^null\d+$/i.test(rest[0] ?? '')) route.verdict = DROP;
  else if (hop === 'receive' || hop === 'multicast' || hop === 'broadcast') route.verdict = hop;
  else if (words.join(' ').toLowerCase() === NO_ROUTE) route.verdict = NO_ROUTE;
  else {
    if (hop !== 'attached') {
      if (!STARTS_WITH_ADDRESS.test(hop)) throw new InputError(`${quoted(first)} is not a next hop`);
      parseAddress(hop, addressBits(hop));
    }
    route.hops.push([hop, ...rest].join(' '));
  }
}

/** Cisco's `show ip cef`. A line with no prefix is one more next hop of the line above. */
export const cef: Format = {
  id: 'cef',
  guessRank: 70,
  semantics: ROUTE_TABLE,
  identifies: (line) => HEADER.test(line) || /^[\d.]+\/\d+\s+(attached|receive)\b/i.test(line),
  resembles: (line) => HEADER.test(line) || STARTS_WITH_ADDRESS.test(line),
  read(source) {
    const routes: Route[] = [];
    eachLine(source, (text, line) => {
      if (HEADER.test(text)) return;
      const words = withoutComment(text).split(/\s+/);
      if (words[0]!.includes('/')) routes.push(parseRoute(words.shift()!, line));
      else if (routes.length === 0 || words.length > 2 || (words.length === 1 && routes.at(-1)!.hops.length > 0)) {
        throw new InputError(
          `${quoted(text)} is neither a prefix with its length nor a further next hop and interface`,
        );
      }
      addHop(routes.at(-1)!, words);
    });
    const bare = routes.find(({ hops, verdict }) => hops.length === 0 && verdict === undefined);
    if (bare) throw new InputError('the prefix has no next hop: is the file cut off?', source.file, bare.line);
    return routeTable(source, routes);
  },
};
