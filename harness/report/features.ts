import type { Features } from '../../engines/engine.js';
import type { FieldType } from '../../engines/shared/elements/types.js';
import type { FeatureColumn } from '../record/schema.js';
import type { ReportedDeclaration } from '../run/supervisor/engine-reports.js';
import { MISSING } from './counts.js';
import type { Table } from './table.js';

/** The paper's rows. Three follow from the element types that an engine takes. */
const ROWS: readonly (readonly [label: string, declared: keyof Features | readonly FieldType[]])[] = [
  ['Precise network analysis', 'precise'],
  ['Rule priority & action invariant', 'actionInvariant'],
  ['Match conditions with bit masks', 'bitMasks'],
  ['Wildcard on packet header fields', 'fieldWildcards'],
  ['Match conditions with sets of values', ['set']],
  ['Negation on packet header fields', ['set', 'disjoint_ranges']],
  ['Range filters beyond IP prefixes', ['range']],
  ['PEC-cardinalities', 'cardinalities'],
  ['Negation-free PEC-construction', 'negationFree'],
  ['Canonical PEC-representation', 'canonical'],
  ['Minimal and unique set of PECs', 'minimal'],
];

export function featuresOf({ id, elementTypes, features }: ReportedDeclaration): FeatureColumn {
  const answers = ROWS.map(([label, declared]) => {
    const has =
      typeof declared === 'string' ? features?.[declared] : declared.every((type) => elementTypes.includes(type));
    return [label, has === undefined ? MISSING : has === 'partly' ? has : has ? 'yes' : 'no'];
  });
  return { engine: id, features: Object.fromEntries(answers) };
}

export function featureTable(columns: readonly FeatureColumn[], name = (engine: string): string => engine): Table {
  const rows = ROWS.map(([label]) => [label, ...columns.map(({ features }) => features[label] ?? MISSING)]);
  const engines = columns.map(({ engine }) => engine);
  return {
    id: 'features',
    title: 'Features',
    caption: `As these engines declare them. Our ${name('apv')} does not merge matches by action, so unlike the paper's it is invariant.`,
    columns: ['Feature', ...engines.map((engine) => name(engine))],
    rows,
    csv: { columns: ['Feature', ...engines], rows },
  };
}
