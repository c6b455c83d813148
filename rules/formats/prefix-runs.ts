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
  const ipv4 = parts.filter(({ bits }) => bits === 32);
  const rows = new Int32Array(2 * ipv4.reduce((sum, part) => sum + routesIn(part), 0));
  const packed = { rows, ends: new Int32Array(rows.length) };
  let row = 0;
  for (const part of ipv4) {
    if ('text' in part) packRun(part, packed, row);
    else rows.set([Number(part.network.value), Number(part.network.mask)], row);
    row += 2 * routesIn(part);
  }
  return packed;
}

/** `withHop` gives a route the word after its prefix, and `rulesOf` makes the rules of some routes. */
export function routeList(
  parts: readonly Part[],
  withHop: (route: Route, hop: string) => Route,
  rulesOf: (routes: readonly Route[]) => Rules & Pick<RouteList, 'layout'>,
): RouteList {
  const { rows, ends } = pack(parts);
  const routeAt = ({ text, firstLine }: Run, line: number, row: number): Route => {
    const network = prefix(BigInt(rows[row]! >>> 0), Math.clz32(~rows[row + 1]!), 32);
    return withHop({ network, bits: 32, line: firstLine + line, hops: [] }, text.slice(ends[row]! + 1, ends[row + 1]));
  };
  const ipv6 = parts.find((part): part is Route => part.bits === 128);
  return {
    layout: rulesOf([parseRoute('0.0.0.0/0', 0), ...(ipv6 ? [ipv6] : [])]).layout,
    count: parts.reduce((sum, part) => sum + routesIn(part), 0),
    ipv4: rows,
    makeRules(kept) {
      const isKept = (route: number): boolean => !kept || kept[route] === 1;
      const routes: Route[] = [];
      let ipv4 = 0;
      for (const part of parts) {
        if ('text' in part) {
          for (let line = 0; line < part.lines; line++, ipv4++)
            if (isKept(ipv4)) routes.push(routeAt(part, line, 2 * ipv4));
        } else if (part.bits === 128 || isKept(ipv4++)) routes.push(part);
      }
      return rulesOf(routes);
    },
  };
}
