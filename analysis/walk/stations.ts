import type { Link, Topology } from '../../datasets/formats/topology.js';
import { InputError, quoted } from '../../datasets/rules/input-error.js';
import type { RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { OTHER_NAMES } from '../../datasets/rules/values/interfaces.js';
import { includesValue } from '../../engines/shared/elements/intervals.js';
import type { Intervals } from '../../engines/shared/elements/types.js';
import { mapRules, memberFor } from './align.js';

/** A device as packets that arrive on one port see it. */
export interface Station {
  readonly device: string;
  /** `+` for every port that has no station of its own. */
  readonly port: string;
  /** Its one entry table is where packets start. */
  readonly ruleSet: RuleSet;
}

function refuseWhatCannotBeFollowed(ruleSet: RuleSet): void {
  const { file, rules } = ruleSet;
  const { onlyFilters, opaqueActions } = semanticsOf(ruleSet);
  if (onlyFilters) throw new InputError('a filter table does not say where packets go; give a forwarding table', file);
  for (const { rewrites, action, flow, line } of rules) {
    if (rewrites)
      throw new InputError(`the action ${quoted(action)} rewrites headers, which network does not model`, file, line);
    if (flow === 'stop' && opaqueActions?.test(action)) {
      throw new InputError(`network cannot tell where the action ${quoted(action)} sends packets`, file, line);
    }
  }
}

function startingAt(ruleSet: RuleSet, start: Table): RuleSet {
  return {
    ...ruleSet,
    tables: [start, ...ruleSet.tables.filter((table) => table !== start && table.role !== 'entry')],
  };
}

/** The rules that apply on one in-port, without that field. */
function onPort(ruleSet: RuleSet, f: number, port: string): RuleSet {
  const member = memberFor(ruleSet.layout[f]!, port);
  return mapRules(ruleSet, ruleSet.layout.toSpliced(f, 1), (rule) => ({
    ...rule,
    matches: rule.matches
      .filter((match) => includesValue(match[f] as Intervals, member))
      .map((match) => match.toSpliced(f, 1)),
  }));
}

function stationsOfDevice(device: string, ruleSet: RuleSet, incoming: readonly Link[]): Station[] {
  const { tables, layout, file } = ruleSet;
  const { tablesAreInPorts, isSwitch } = semanticsOf(ruleSet);
  const f = layout.findIndex(({ name }) => name === 'in_port' || name === 'in');
  if ((f >= 0 || tablesAreInPorts) && incoming.some(({ inPort }) => inPort === undefined)) {
    throw new InputError(`its rules test the in-port, so each link to ${quoted(device)} must name one`, file);
  }
  if (tablesAreInPorts) {
    const closed: Table = { ...tables[0]!, name: OTHER_NAMES, rules: [] };
    return [...tables, closed].map((table) => ({ device, port: table.name, ruleSet: startingAt(ruleSet, table) }));
  }
  const entries = tables.filter(({ role }) => role === 'entry');
  if (entries.length > 1)
    throw new InputError(`has ${entries.length} tables, and nothing says which a packet takes; give one`, file);
  const linked = f >= 0 || isSwitch ? incoming.flatMap(({ inPort }) => inPort ?? []) : [];
  const ports = new Set([OTHER_NAMES, ...(layout[f]?.labels ?? []), ...linked]);
  return Array.from(ports, (port) => ({ device, port, ruleSet: f < 0 ? ruleSet : onPort(ruleSet, f, port) }));
}

export function stationsOf({ devices, links }: Topology): Station[] {
  return Object.entries(devices).flatMap(([device, ruleSet]) => {
    refuseWhatCannotBeFollowed(ruleSet);
    return stationsOfDevice(
      device,
      ruleSet,
      links.filter(({ to }) => to === device),
    );
  });
}

/** The stations that an output of this station leads to. With none, the packets leave the network. */
export function nextStations(
  station: Station,
  output: string,
  stations: readonly Station[],
  links: readonly Link[],
): Station[] {
  const { device, port, ruleSet } = station;
  const { isSwitch, tablesAreInPorts } = semanticsOf(ruleSet);
  const names = output.toLowerCase().split(' ');
  const taken = links.filter((link) => {
    if (link.from !== device) return false;
    // A switch sends a packet back where it came from only when told to by name.
    if (isSwitch && (link.port === port) !== (output === 'in_port')) return false;
    return (
      (isSwitch && /^(in_port|flood|all)$/.test(output)) ||
      [...names, output.toLowerCase()].includes(link.port.toLowerCase())
    );
  });
  const at = (name: string, inPort: string | undefined): Station | undefined =>
    stations.find((other) => other.device === name && other.port === inPort);
  const internal = tablesAreInPorts && taken.length === 0 ? at(device, output) : undefined;
  return internal ? [internal] : taken.map(({ to, inPort }) => at(to, inPort) ?? at(to, OTHER_NAMES)!);
}
