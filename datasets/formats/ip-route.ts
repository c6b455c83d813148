import { InputError, quoted } from '../rules/input-error.js';
import { DROP, NO_ROUTE } from '../rules/rule-set.js';
import { addressBits, parseAddress } from '../rules/values/addresses.js';
import { parseNumber } from '../rules/values/numbers.js';
import { eachLine, type Format, withoutComment } from './format.js';
import { parseRoute, type Route, routeTable, STARTS_WITH_ADDRESS } from './routes.js';

const VERDICTS = new Map([
  ['unicast', undefined],
  ['multicast', undefined],
  ['blackhole', DROP],
  ['unreachable', 'unreachable'],
  ['prohibit', 'prohibit'],
  ['throw', NO_ROUTE],
  ['local', 'receive'],
  ['broadcast', 'receive'],
  ['anycast', 'receive'],
]);
const FLAGS = /^(onlink|linkdown|dead|pervasive|offload|trap|notify|rt_offload|rt_trap|rt_offload_failed|cache|\\)$/;
const SETTINGS =
  /^(via|dev|table|metric|tos|dsfield|from|proto|scope|src|weight|pref|expires|error|mtu|advmss|hoplimit|realms?|nhid|window|rtt|rttvar|rto_min|ssthresh|cwnd|initcwnd|initrwnd|reordering|quickack|congctl|features|fastopen_no_cookie)$/;

function parseSettings(words: readonly string[]): Map<string, string> {
  const settings = new Map<string, string>();
  for (let i = 0; i < words.length; i++) {
    const key = words[i]!.toLowerCase();
    if (FLAGS.test(key)) {
      settings.set(key, '');
      continue;
    }
    if (!SETTINGS.test(key)) throw new InputError(`${quoted(words[i]!)} is not a route attribute that can be read`);
    if (/^(lock|inet6?)$/i.test(words[i + 1] ?? '')) i++;
    if (++i === words.length) throw new InputError(`${key} has no value: is the file cut off?`);
    settings.set(key, words[i]!);
  }
  return settings;
}

function addHop(route: Route, settings: ReadonlyMap<string, string>): void {
  const via = settings.get('via')?.toLowerCase();
  if (via !== undefined) parseAddress(via, addressBits(via));
  const hop = [via, settings.get('dev')].filter(Boolean).join(' ');
  if (hop !== '') route.hops.push(hop);
}

function parseLine(words: string[], line: number, defaultIsV6: boolean): Route {
  const type = VERDICTS.has(words[0]!.toLowerCase()) ? words.shift()!.toLowerCase() : 'unicast';
  const destination = words.shift() ?? '';
  const settings = parseSettings(words);
  const via = settings.get('via');
  const viaOtherFamily = words.some((word) => /^inet6?$/i.test(word));
  const isV6 = settings.has('pref') || (via === undefined ? defaultIsV6 : via.includes(':') !== viaOtherFamily);
  const route = parseRoute(destination.toLowerCase() === 'default' ? (isV6 ? '::/0' : '0.0.0.0/0') : destination, line);
  route.verdict = VERDICTS.get(type);
  route.table = settings.get('table');
  route.metric = Number(parseNumber(settings.get('metric') ?? '0', 32, 'metric'));
  const names = ['tos', 'dsfield', 'from', 'linkdown', 'dead'].filter((name) => settings.has(name));
  if (names.length > 0)
    route.unmodelled = { names, text: names.map((name) => `${name} ${settings.get(name)}`).join(' ') };
  addHop(route, settings);
  return route;
}

/** The output of `ip route` and `ip -6 route`. */
export const ipRoute: Format = {
  id: 'ip-route',
  guessRank: 60,
  identifies: (line) =>
    /^(default|[\da-f.:/]+)\s+(via|dev|proto)\s/i.test(line) ||
    /^(blackhole|unreachable|prohibit|local)\s+(default|[\da-f]*[.:])/i.test(line),
  resembles: (line) => STARTS_WITH_ADDRESS.test(line) || /\s(via|dev)\s/i.test(line) || ipRoute.identifies(line),
  read(source) {
    const routes: Route[] = [];
    const defaultIsV6 =
      !source.lines.some(({ text }) => /\d\.\d+\.\d+\.\d/.test(text)) &&
      source.lines.some(({ text }) => text.includes('::'));
    eachLine(source, (text, line) => {
      const [head, ...nexthops] = withoutComment(text)
        .split(/\bnexthop\s/i)
        .map((part) => part.split(/\s+/).filter(Boolean));
      if (head!.length > 0) routes.push(parseLine(head!, line, defaultIsV6));
      if (routes.length === 0) throw new InputError('a nexthop comes before any route');
      for (const words of nexthops) addHop(routes.at(-1)!, parseSettings(words));
    });
    const bare = routes.find(({ hops, verdict }) => hops.length === 0 && verdict === undefined);
    if (bare)
      throw new InputError('the route has no via, dev or nexthop: is the file cut off?', source.file, bare.line);
    return routeTable(source, routes);
  },
};
