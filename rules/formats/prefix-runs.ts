// Nearly all of a large list of prefixes is long runs of lines in the plainest form, in which nothing can be wrong. Those are
// read without making a string or an object for each line.

import { prefix } from '../../engines/shared/elements/ternary.js';
import type { RouteList, Rules } from '../model/route-list.js';
import { parseRoute, type Route } from './routes.js';
import type { Run } from './shared/decode.js';
import { HARMLESS_WORD } from './shared/last-columns.js';

const OCTET = '(?:1\\d\\d|2[0-4]\\d|25[0-5]|[1-9]?\\d)';

const PREFIXES = {
  4: `${OCTET}\\.${OCTET}\\.${OCTET}\\.${OCTET}/(?:[12]\\d|3[0-2]|\\d)`,
  6: '(?:[\\da-f]{1,4}:){1,7}:/(?:1[01]\\d|12[0-8]|[1-9]?\\d)',
};

/** Patterns for a prefix and perhaps one word. IPv6 is never packed, and so comes in runs only to be left out. */
export function plainestLines(family: 4 | 6 | undefined): string[] {
  const prefixes = family === undefined ? [PREFIXES[4]] : family === 4 ? Object.values(PREFIXES) : [];
  return prefixes.map((pattern) => `${pattern}(?:[ \\t,]${HARMLESS_WORD})?`);
}

/** The routes of a file in order. A run stands for one on each of its lines. */
export type Part = Route | (Run & Pick<Route, 'bits'>);

const ZERO = 48;
const DOT = 46;
const LINE_FEED = 10;

/** For each IPv4 route its value and mask. For one in a run, also where its prefix and its line end there. */
interface Packed {
  readonly rows: Int32Array;
  readonly ends: Int32Array;
  /** For each route its part, and for each part its first route. */
  readonly partOf: Int32Array;
  readonly starts: Int32Array;
}

function packRun({ text }: Run, { rows, ends }: Packed, start: number): void {
  const bytes = Buffer.from(text, 'latin1');
  for (let at = 0, row = start; at < bytes.length; at++, row += 2) {
    let address = 0;
    let number = 0;
    for (let code = bytes[at]!; code >= DOT; code = bytes[++at]!) {
      if (code < ZERO) address = (address << 8) | number;
      number = code < ZERO ? 0 : 10 * number + code - ZERO;
    }
    // What is left over is the length.
    const mask = number === 0 ? 0 : -1 << (32 - number);
    rows[row] = address & mask;
    rows[row + 1] = mask;
    ends[row] = at;
    while (bytes[at] !== LINE_FEED) at++;
    ends[row + 1] = at;
  }
}

export const routesIn = (part: Part): number => ('text' in part ? part.lines : 1);

function pack(parts: readonly Part[]): Packed {
  const count = parts.reduce((sum, part) => sum + routesIn(part), 0);
  const [rows, ends] = [new Int32Array(2 * count), new Int32Array(2 * count)];
  const packed = { rows, ends, partOf: new Int32Array(count), starts: new Int32Array(parts.length) };
  let place = 0;
  for (const [i, part] of parts.entries()) {
    if ('text' in part) packRun(part, packed, 2 * place);
    else rows.set([Number(part.network.value), Number(part.network.mask)], 2 * place);
    packed.starts[i] = place;
    place += routesIn(part);
    packed.partOf.fill(i, packed.starts[i], place);
  }
  return packed;
}

/** `withHop` gives a route the word after its prefix, and `rulesOf` makes the rules of some routes, for one family or both. */
export function routeList(
  parts: readonly Part[],
  withHop: (route: Route, hop: string) => Route,
  rulesOf: (routes: readonly Route[], isDual: boolean) => Rules & Pick<RouteList, 'layout'>,
): RouteList {
  const ipv4 = parts.filter(({ bits }) => bits === 32);
  const ipv6 = parts.filter((part): part is Route => part.bits === 128);
  const { rows, ends, partOf, starts } = pack(ipv4);
  const routeAt = (place: number): Route => {
    const part = ipv4[partOf[place]!]!;
    if (!('text' in part)) return part;
    const row = 2 * place;
    const network = prefix(BigInt(rows[row]! >>> 0), Math.clz32(~rows[row + 1]!), 32);
    const line = part.firstLine + place - starts[partOf[place]!]!;
    return withHop({ network, bits: 32, line, hops: [] }, part.text.slice(ends[row]! + 1, ends[row + 1]));
  };
  const isDual = ipv6.length > 0;
  return {
    layout: rulesOf([parseRoute('0.0.0.0/0', 0)], isDual).layout,
    count: partOf.length + ipv6.length,
    ipv4: rows,
    makeRules() {
      const routes: Route[] = [];
      let place = 0;
      for (const part of parts) {
        if (part.bits === 128) routes.push(part as Route);
        else for (let left = routesIn(part); left > 0; left--) routes.push(routeAt(place++));
      }
      return rulesOf(routes, isDual);
    },
    ipv4Rules: (places) => rulesOf(places.map(routeAt), isDual),
    ipv6Rules: () => (isDual ? rulesOf(ipv6, isDual) : undefined),
  };
}
