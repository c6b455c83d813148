// APKeep's folders: `updates`, `topo.txt` and perhaps `vlan.txt`.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Masked, Range } from '../../../engines/replayer.js';
import { InputError, quoted } from '../../model/input-error.js';
import type { End, TraceBuilder } from '../../model/trace-builder.js';
import type { TraceSource } from './lines.js';
import { addressIn, eachRow, expectWords, isInsertionSign, LINKS, lengthIn, numberIn, priorityIn } from './lines.js';

const ROUTE = '+ fwd DEVICE ADDRESS LENGTH PORT PRIORITY';
const ENTRY = '+ acl TABLE access-list NAME permit PLO PHI SRC SWILD SPLO SPHI DST DWILD DPLO DPHI PRIORITY';

const isOpen = (text: string): boolean => /^(null|any)$/i.test(text);

function rangeOf([low, high]: readonly string[], most: number, what: string): Range {
  if (isOpen(low!)) return [0, most];
  const first = numberIn(low!, 0, most, what);
  return [first, isOpen(high!) ? most : numberIn(high!, first, most, `last ${what}`)];
}

function maskedOf([address, wildcard]: readonly string[]): Masked {
  if (isOpen(address!)) return [0, 0];
  const mask = ~(/^null$/i.test(wildcard!) ? 0 : addressIn(wildcard!));
  return [(addressIn(address!) & mask) >>> 0, mask >>> 0];
}

function endOf(node: string, port: string, filterPort: string): End {
  if (!/_(in|out)$/.test(node)) return { device: node, port };
  if (port !== filterPort)
    throw new InputError(
      `packets enter the access list ${quoted(node)} at inport and leave at permit, not at ${quoted(port)}`,
    );
  return { filter: node, table: node.split('_').slice(0, 3).join('_') };
}

function readUpdate(words: readonly string[], trace: TraceBuilder): void {
  const isInsertion = isInsertionSign(words[0]!);
  const kind = words[1]?.toLowerCase() ?? '';
  if (kind !== 'fwd' && kind !== 'acl') throw new InputError(`${quoted(kind)} is neither fwd nor acl`);
  expectWords(words, kind === 'fwd' ? ROUTE : ENTRY);
  const priority = priorityIn(words.at(-1)!);
  if (kind === 'fwd') {
    const [device, address, length, port] = words.slice(2) as [string, string, string, string];
    // A VLAN that is not listed has no ports.
    if (/^vlan/i.test(port)) trace.flood(device, port, []);
    trace.route(isInsertion, device, addressIn(address), lengthIn(length), port, priority);
    return;
  }
  const verdict = words[5]!.toLowerCase();
  if (verdict !== 'permit' && verdict !== 'deny')
    throw new InputError(`${quoted(words[5]!)} is neither permit nor deny`);
  trace.entry(isInsertion, words[2]!, {
    priority,
    permits: verdict === 'permit',
    dst: maskedOf(words.slice(12)),
    src: maskedOf(words.slice(8)),
    proto: rangeOf(words.slice(6), 255, 'protocol'),
    sport: rangeOf(words.slice(10), 65535, 'port'),
    dport: rangeOf(words.slice(14), 65535, 'port'),
  });
}

export async function readApkeep(folder: string, source: TraceSource, trace: TraceBuilder): Promise<void> {
  await eachRow(join(folder, 'topo.txt'), LINKS, source, (words) => {
    expectWords(words, 'NODE PORT NODE PORT');
    trace.link(endOf(words[0]!, words[1]!, 'permit'), endOf(words[2]!, words[3]!, 'inport'));
  });
  const vlans = join(folder, 'vlan.txt');
  if (existsSync(vlans)) {
    await eachRow(
      vlans,
      { id: 'VLAN', resembles: (line) => /^\S+\s+\S*(vlan|\d)/i.test(line) },
      source,
      ([device, vlan = '', ...ports]) => {
        if (!/^vlan/i.test(vlan)) throw new InputError('the line is not "DEVICE vlanN PORT..."');
        trace.flood(device!, vlan, ports);
      },
    );
  }
  await eachRow(
    join(folder, 'updates'),
    { id: 'APKeep', resembles: (line) => /^[+-]|\b(fwd|acl)\s/i.test(line) },
    source,
    (words) => readUpdate(words, trace),
  );
}
