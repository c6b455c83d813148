import type { MatchSet } from '../engines/shared/elements/match-set.js';
import { parseDevice, type ReadOptions, readDevice } from '../rules/formats/read.js';
import { type Topology as DeviceTopology, readTopology as readDevices } from '../rules/formats/topology.js';
import type { Device } from '../rules/model/device.js';
import { workloadOfDevice } from '../rules/model/workload.js';

/**
 * A rule file as it was read: every table of a firewall, switch or router.
 *
 * @example
 * const rules: RuleSet = await readRules('examples/firewall.rules');
 * rules.tables[0]?.name; // 'INPUT'
 */
export type RuleSet = Device;

/**
 * Devices by name, and the cables between them.
 *
 * @example
 * const topology: Topology = {
 *   devices: { a: parseRules('10.0.0.0/8 east', 'a'), b: parseRules('10.0.0.0/9 lan', 'b') },
 *   links: [{ from: 'a', port: 'east', to: 'b' }],
 * };
 * topology.links.length; // 1
 */
export interface Topology extends DeviceTopology {
  readonly devices: Readonly<Record<string, RuleSet>>;
}

/**
 * Reads rules from text or bytes.
 *
 * @param input Text, or bytes, gzipped or not. They are UTF-8 unless a byte-order mark says UTF-16.
 * @param file The name that rules and errors carry.
 * @param options The format, which is guessed by default, and limits.
 * @throws InputError for a line that cannot be read, and LimitError past a limit.
 * @example
 * parseRules('10.0.0.0/8 east\n0.0.0.0/0 west', 'routes').rules.length; // 2
 */
export function parseRules(input: string | Uint8Array, file: string, options: ReadOptions = {}): RuleSet {
  return parseDevice(input, file, options);
}

/**
 * Reads rules from a file.
 *
 * @param path The file, or `-` for standard input.
 * @param options As for `parseRules`.
 * @example
 * (await readRules('examples/firewall.rules')).format; // 'iptables'
 */
export function readRules(path: string, options: ReadOptions = {}): Promise<RuleSet> {
  return readDevice(path, options);
}

/**
 * Reads a network.
 *
 * @param path A network file, whose rule files are named relative to it, or a Hassel file or folder.
 * @param options For each rule file, as for `parseRules`.
 * @example
 * Object.keys((await readTopology('examples/network/campus.net')).devices).length; // 2
 */
export function readTopology(path: string, options: ReadOptions = {}): Promise<Topology> {
  return readDevices(path, options);
}

/**
 * The distinct matches of a rule set, as an engine receives them.
 *
 * @param ruleSet The rules.
 * @param options `chain` picks one chain, table or in-port, and by default all are taken. `maxRules` limits the matches
 * that following jumps may make, to 1,000,000 by default.
 * @example
 * matchesOf(parseRules('10.0.0.0/8 a\n10.0.0.0/8 b', 'routes')).count; // 1
 */
export function matchesOf(
  ruleSet: RuleSet,
  options: { readonly chain?: string; readonly maxRules?: number } = {},
): MatchSet {
  return workloadOfDevice(ruleSet, options.chain, options.maxRules).matches;
}
