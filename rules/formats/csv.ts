import { CsvError, parse } from 'csv-parse/sync';
import { fixedBits } from '../../engines/shared/elements/ternary.js';
import type { Field, Ternary } from '../../engines/shared/elements/types.js';
import { DROP, NO_MATCH, NO_ROUTE, type Rule, tablesByPriority } from '../model/device.js';
import { InputError, located, quoted } from '../model/input-error.js';
import { splitLines } from '../model/lines.js';
import { unknownName } from '../model/nearest.js';
import { addressBits, addressField, DUAL_BITS } from '../model/values/addresses.js';
import { interfaceField } from '../model/values/interfaces.js';
import { MatchBuilder } from '../model/values/match-builder.js';
import { isWildcardText, parseValues } from '../model/values/parse-value.js';
import { resolveFieldName, STANDARD_FIELDS, squashed, standardField } from '../model/values/standard-fields.js';
import type { Format, Source } from './shared/format.js';
import { asTyped, isWholeNumber } from './shared/spreadsheet.js';

const FIELD_NAMES = Object.keys(STANDARD_FIELDS);
const OTHER_COLUMNS: Readonly<Record<string, RegExp>> = {
  action: /^(action|target|verdict|nexthop|via|gateway|output|asn?|origin)$/,
  priority: /^(priority|prio)$/,
  table: /^(table|chain)$/,
  comment: /^(comments?|description|notes?|remarks?|name|id|rule|ruleid|rulename|no|)$/,
};
const DELIMITERS = [',', ';', '\t', '|'];

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

function columnName(heading: string): string | undefined {
  return (
    resolveFieldName(heading, FIELD_NAMES) ??
    Object.keys(OTHER_COLUMNS).find((name) => OTHER_COLUMNS[name]!.test(squashed(heading)))
  );
}

function isHeader(line: string): boolean {
  if (line.length > 2000) return false;
  const headings = line.split(/[,;\t|]/).map((heading) => heading.replaceAll('"', '').trim());
  return (
    headings.some((heading) => resolveFieldName(heading, FIELD_NAMES)) &&
    headings.every((heading) => !/\d\.\d/.test(heading))
  );
}

function readRows(source: Source): Row[] {
  const header = source.lines[0]!;
  const delimiter = DELIMITERS.reduce((best, next) =>
    header.text.split(next).length > header.text.split(best).length ? next : best,
  );
  // The untrimmed lines, since a tab at either end is an empty cell. All others are blanked to keep the numbering.
  const kept = new Set(source.lines.map(({ number }) => number));
  const lines = splitLines(source.text);
  const text = lines.map((line, i) => (kept.has(i + 1) ? line : '')).join('\n');
  for (const [i, line] of lines.entries()) {
    const isRow =
      line.trimStart().startsWith('#') &&
      line.split(delimiter).length >= Math.max(2, header.text.split(delimiter).length);
    if (isRow) source.notes.push(`${source.file}:${i + 1}: passed over a row that starts with #`);
  }
  try {
    const rows: Row[] = [];
    parse(text, {
      delimiter,
      relax_column_count: true,
      trim: delimiter !== '\t',
      on_record: (cells: string[], { lines: lastLine }) => {
        const line = lastLine - (cells.join('').split('\n').length - 1);
        if (cells.some((cell) => cell.trim() !== '')) rows.push({ cells: cells.map((cell) => cell.trim()), line });
        return null;
      },
    });
    return rows;
  } catch (error) {
    if (error instanceof CsvError) throw new InputError(error.message.slice(0, 200), source.file, Number(error.lines));
    throw error;
  }
}

/** Nothing in a file tells which end wins, and a wrong guess turns every answer round. So the choice is always stated. */
function prioritySign({ options: { priority }, file, notes }: Source): number {
  notes.push(
    priority === undefined
      ? `${file}: the highest priority is taken to win; if the lowest does, as in Azure, AWS and Google Cloud, add --priority lowest`
      : `${file}: the ${priority} priority wins, as --priority says`,
  );
  return priority === 'lowest' ? -1 : 1;
}

function readHeader(header: Row, source: Source): string[] {
  const columns = header.cells.map((heading) => {
    const name = columnName(heading);
    // It could be a condition, and to ignore one would call live rules dead.
    if (name === undefined) throw unknownName('column', heading, [...FIELD_NAMES, ...Object.keys(OTHER_COLUMNS)]);
    if (name === 'comment' && heading !== '')
      source.notes.push(`${source.file}: the column ${quoted(heading)} is taken as a comment`);
    return name;
  });
  const twice = columns.find((name, i) => name !== 'comment' && columns.indexOf(name) !== i);
  if (twice) throw new InputError(`two columns give ${twice}`);
  return columns;
}

/** AWS writes -1 for every protocol, and for every port. */
function valueText({ name }: Field, cell: string): string {
  const text = asTyped(cell);
  return text === '-1' && /^(proto|[sd]port)$/.test(name) ? 'any' : text;
}

function fieldFor(name: string, items: (column: string) => string[]): Field {
  if (name === 'in' || name === 'out') return interfaceField(name, items(name));
  if (name !== 'src' && name !== 'dst') return standardField(name)!;
  const widths = new Set([...items('src'), ...items('dst')].map(addressBits));
  return addressField(name, widths.size > 1 ? DUAL_BITS : ([...widths][0] ?? 32), 'tbv');
}

/** A table with named columns. The chosen end of `priority` wins, then the earlier row; under `prefix`, the longest prefix. */
export const csv: Format = {
  id: 'csv',
  guessRank: 50,
  identifies: (line) =>
    isHeader(line) && (/[,;\t|]/.test(line) || line.length < 20) && !/^prefix\s+next hop\s+interface/i.test(line),
  resembles: isHeader,
  onlyHashComments: true,
  read(source) {
    const [header, ...rows] = readRows(source);
    const columns = located(source.file, header!.line, () => readHeader(header!, source));
    if (rows.length === 0) throw new InputError('holds no rules', source.file);
    const cell = (row: Row, name: string): string => row.cells[columns.indexOf(name)] ?? '';
    const items = (name: string): string[] =>
      rows
        .flatMap((row) => cell(row, name).split(/[\s,;!]+/))
        .filter((item) => !isWildcardText(item) && !/^[-/]$|^\d+$/.test(name === 'src' || name === 'dst' ? item : ''));
    const layout = FIELD_NAMES.filter((name) => columns.includes(name)).map((name) => fieldFor(name, items));
    const builder = new MatchBuilder(layout, source.maxRules);
    const isRouteTable = layout.length === 1 && /^(prefix|network|cidr)$/i.test(cell(header!, 'dst'));
    const needed = header!.cells.findLastIndex((_, i) => columns[i] !== 'comment') + 1;
    const sign = columns.includes('priority') ? prioritySign(source) : 1;
    const toRule = (row: Row, index: number): Rule => {
      if (row.cells.length < needed || row.cells.some((text, i) => text !== '' && i >= columns.length)) {
        throw new InputError(`the row has ${row.cells.length} cells, and the header ${columns.length}`);
      }
      const matches = layout.reduce(
        (soFar, field) =>
          builder.narrow(soFar, field.name, parseValues(field, valueText(field, cell(row, field.name)))),
        builder.everything,
      );
      const priority = cell(row, 'priority');
      if (columns.includes('priority') && !isWholeNumber(priority))
        throw new InputError(`${quoted(priority)} is not a whole-number priority`);
      if (isRouteTable && matches.length !== 1) throw new InputError(`${quoted(cell(row, 'dst'))} is not one prefix`);
      const action = cell(row, 'action').toLowerCase().replace(/\s+/g, ' ') || 'match';
      return {
        matches: builder.finish(matches),
        action,
        flow: 'stop',
        table: cell(row, 'table') || 'main',
        priority:
          priority !== '' ? sign * Number(priority) : isRouteTable ? fixedBits(matches[0]![0] as Ternary) : -index,
        file: source.file,
        line: row.line,
        outputs: [DROP, 'deny', 'reject'].includes(action) ? undefined : [action],
      };
    };
    const rules = rows.map((row, index) => located(source.file, row.line, () => toRule(row, index)));
    return { layout, rules, tables: tablesByPriority(rules, isRouteTable ? NO_ROUTE : NO_MATCH) };
  },
};
