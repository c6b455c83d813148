import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRY, RULE_WIDTH, type UpdateTrace } from '../../../engines/shared/replay/trace.js';
import { InputError, quoted } from '../../model/input-error.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { TraceBuilder } from '../../model/trace-builder.js';
import { displayName } from '../shared/decode.js';
import { readApkeep } from './apkeep.js';
import { readDeltaNet } from './delta-net.js';
import { readTulkun, TULKUN_RULES } from './tulkun.js';

function readerFor(path: string): typeof readApkeep {
  const has = (...names: string[]): boolean => names.some((name) => existsSync(join(path, name)));
  if (path === '-' || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) return readDeltaNet;
  if (has('updates', 'topo.txt')) return readApkeep;
  if (has(TULKUN_RULES, 'topology')) return readTulkun;
  throw new InputError(
    `is not a trace: APKeep's have "updates" and "topo.txt", and Tulkun's have "topology" and "${TULKUN_RULES}"`,
    path,
  );
}

/** A device without links can be in no loop, so names that do not agree would pass for a network with none. */
function checkLinks({ network: { devices, ports }, rules }: UpdateTrace, path: string, topology: string): string[] {
  const linked = new Set(
    ports.flatMap((port) => [port.name.split(' ')[0]!, ...port.devices.map(({ device }) => devices[device]!)]),
  );
  const routed = new Set<string>();
  for (let row = 0; row < rules.length; row += RULE_WIDTH) if (rules[row] !== ENTRY) routed.add(devices[rules[row]!]!);
  const alone = [...routed].filter((device) => !linked.has(device));
  if (alone.length === 0) return [];
  if (alone.length < routed.size)
    return [
      `${path}: the topology has no link for ${alone.length} of the devices with routes, such as ${quoted(alone[0]!)}`,
    ];
  throw new InputError(
    `names none of the devices that have routes, such as ${quoted(alone[0]!)}`,
    join(path, topology),
  );
}

/** A folder in APKeep's or Tulkun's format, or a file in Delta-net's. */
export async function readTrace(
  path: string,
  maxInputMiB = DEFAULT_LIMITS.maxInputMiB,
): Promise<{ trace: UpdateTrace; notes: string[] }> {
  const builder = new TraceBuilder();
  const notes: string[] = [];
  const read = readerFor(path);
  await read(path, { maxInputMiB, notes }, builder);
  if (builder.length === 0) throw new InputError('holds no updates', displayName(path));
  if (builder.idle > 0)
    notes.push(`${displayName(path)}: ${builder.idle} of its lines change nothing, and are not counted as updates`);
  const trace = builder.finish();
  // Delta-net's rules are their own links.
  if (read !== readDeltaNet) notes.push(...checkLinks(trace, path, read === readApkeep ? 'topo.txt' : 'topology'));
  return { trace, notes };
}
