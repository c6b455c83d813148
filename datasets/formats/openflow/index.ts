import { WILDCARD } from '../../../engines/shared/elements/ternary.js';
import type { Layout, Match } from '../../../engines/shared/elements/types.js';
import { InputError } from '../../rules/input-error.js';
import { DROP, groupBy, type Rule, type Table, tablesByPriority } from '../../rules/rule-set.js';
import { SWITCH_PIPELINE } from '../../rules/semantics.js';
import { interfaceField, interfacesMatching } from '../../rules/values/interfaces.js';
import { eachLine, type Format } from '../format.js';
import { parseActions } from './actions.js';
import { ALWAYS_PRESENT, FIELDS } from './fields.js';
import { type Flow, parseFlow } from './flow.js';

const REPLY_HEADER = /^(NX|OFP)ST_FLOW reply/i;

type ReadFlow = Flow & { readonly line: number; readonly outcome: ReturnType<typeof parseActions> };

function layoutOf(flows: readonly Flow[]): Layout {
  const fields = FIELDS.filter(({ name }, i) => i < ALWAYS_PRESENT || flows.some(({ tests }) => tests.has(name)));
  const ports = flows.flatMap(({ inPort }) => inPort ?? []);
  return ports.length > 0 ? [interfaceField('in_port', ports), ...fields] : fields;
}

function matchOf({ tests, inPort = '+' }: Flow, layout: Layout): Match {
  return layout.map((field) =>
    field.name === 'in_port' ? interfacesMatching(field, inPort) : (tests.get(field.name) ?? WILDCARD),
  );
}

/** Adding a flow replaces one with the same table, priority and match. */
function identity({ table, priority, inPort, tests, unmodelled }: Flow): string {
  const bits = [...tests].flatMap(([name, { value, mask }]) => (mask === 0n ? [] : [`${name}=${value}/${mask}`]));
  return [table, priority, inPort, ...bits.sort(), ...[...unmodelled].sort()].join();
}

function tablesOf(rules: readonly Rule[]): Table[] {
  const tables = tablesByPriority(
    rules.filter(({ replacedBy }) => replacedBy === undefined),
    DROP,
  );
  for (const name of new Set(rules.map(({ target }) => target))) {
    if (name !== undefined && !tables.some((table) => table.name === name))
      tables.push({ name, rules: [], fallback: DROP, role: 'inner' });
  }
  const entersUnfollowed = (name: string): boolean =>
    rules.some(({ flow, action }) => flow === 'stop' && /resubmit|table|group/.test(action)) ||
    !rules.some(({ target }) => target === name);
  return tables
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
    .map((table, i) => ({ ...table, role: i === 0 ? 'entry' : entersUnfollowed(table.name) ? 'resumed' : 'inner' }));
}

/** `ovs-ofctl dump-flows`, and the flow files that `add-flows` takes. */
export const openflow: Format = {
  id: 'openflow',
  guessRank: 30,
  semantics: SWITCH_PIPELINE,
  identifies: (line) => REPLY_HEADER.test(line) || /(^|[\s,])actions?\s*=|^(cookie|priority|table)=/i.test(line),
  resembles: (line) => REPLY_HEADER.test(line) || /\w=/.test(line),
  read(source) {
    const flows: ReadFlow[] = [];
    eachLine(source, (text, line) => {
      if (REPLY_HEADER.test(text)) return;
      const flow = parseFlow(text.replace(/#.*/, ''));
      if (flow.dropped.length > 0) {
        source.notes.push(
          `${source.file}:${line}: ${flow.dropped.join(' and ')} not tested, as in Open vSwitch: a prerequisite such as ip or tcp is missing`,
        );
      }
      flows.push({ ...flow, line, outcome: parseActions(flow.actions, flow.table) });
    });
    if (flows.length === 0) throw new InputError('holds no flows', source.file);
    const layout = layoutOf(flows);
    const twins = groupBy(flows, identity);
    const rules = flows.map((flow): Rule => {
      const last = twins.get(identity(flow))!.at(-1)!;
      const names = [...flow.unmodelled.keys()];
      return {
        matches: [matchOf(flow, layout)],
        ...flow.outcome,
        table: flow.table,
        priority: flow.priority,
        file: source.file,
        line: flow.line,
        unmodelled: names.length > 0 ? { names, text: [...flow.unmodelled].join(' ') } : undefined,
        replacedBy: last === flow ? undefined : last.line,
      };
    });
    return { layout, rules, tables: tablesOf(rules) };
  },
};
