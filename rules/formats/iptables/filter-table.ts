import type { Device, Rule, Table } from '../../model/device.js';
import { InputError, located } from '../../model/input-error.js';
import { refuseCycles } from '../../model/reach.js';
import { MatchBuilder } from '../../model/values/match-builder.js';
import type { Source } from '../shared/format.js';
import type { Chain } from './chains.js';
import { exactLayout, exactMatches, readsTransport } from './exact-reading.js';
import type { RuleText } from './options.js';
import { paperLayout, paperMatches } from './paper-reading.js';
import { absentFields, entriesOf, rulesOf, unmodelledOf, withoutNatStates } from './tables.js';
import { readTarget } from './targets.js';

/** The filter table alone, with matches but no rewriting: what engines are run on, and all of the paper's reading. */
export function readFilterTable(
  source: Source,
  chains: ReadonlyMap<string, Chain> | undefined,
  bits: number,
): Pick<Device, 'layout' | 'rules' | 'tables'> {
  if (!chains) throw new InputError('has no filter table', source.file);
  const texts = rulesOf(chains);
  const asPaper = source.options.reading === 'paper';
  const layout = asPaper ? paperLayout(texts, bits) : exactLayout(texts, bits);
  const builder = new MatchBuilder(layout, source.maxRules);
  const toRule = (written: RuleText, table: string, position: number): Rule => {
    const text = asPaper ? written : withoutNatStates(written);
    const { unknown, ...target } = readTarget(text, chains, true);
    return {
      matches: builder.finish((asPaper ? paperMatches : exactMatches)(builder, text)),
      ...(asPaper && text.isGoto ? { action: target.action, flow: 'continue' } : target),
      table,
      priority: -position,
      file: source.file,
      line: text.line,
      unmodelled: unmodelledOf(unknown ? [...text.others, { name: text.target!, words: [] }] : text.others),
      readsTransport: readsTransport(text),
    };
  };
  const entries = entriesOf(chains);
  const tables = Array.from(
    chains,
    ([name, { policy, rules }]): Table => ({
      name,
      rules: rules.map((text, position) => located(source.file, text.line, () => toRule(text, name, position))),
      fallback: policy,
      role: entries.has(name) ? 'entry' : 'inner',
      without: asPaper ? undefined : absentFields(name),
    }),
  );
  refuseCycles(new Map(tables.map((table) => [table.name, table])));
  return { layout, rules: tables.flatMap(({ rules }) => rules).sort((a, b) => a.line - b.line), tables };
}
