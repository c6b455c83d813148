// Which packets get which answer from a map.

import { tupleType } from '../../../engines/shared/elements/fields.js';
import { groupBy } from '../../model/group-by.js';
import { InputError, quoted } from '../../model/input-error.js';
import { drawnFrom } from './conditions.js';
import { type Context, elementsOf, type Selecting, type Selection } from './selection.js';
import { type Expression, fieldsIn, show, type Test } from './syntax.js';

export type Pair = Extract<Expression, { is: 'pair' | 'map' }>;

export interface Answer {
  readonly selection: Selection;
  readonly data: Expression;
}

export interface Lookup {
  readonly answers: readonly Answer[];
  /** Set if each of these packets gets one of the answers, although nothing in the packet tells which. */
  readonly drawn?: Selection;
}

const isCatchAll = ({ key }: Pair): boolean => show(key) === '*';

export class MapReader {
  constructor(
    private readonly context: Context,
    private readonly selecting: Selecting,
  ) {}

  /** Undefined if the file does not tell the elements. */
  lookUp(before: Selection, { key, data }: Pair): Lookup | undefined {
    const elements = elementsOf(data, this.context);
    if (!elements || elements.length === 0 || elements.some(({ is }) => is === 'unknown')) return undefined;
    const stray = elements.find(({ is }) => is !== 'pair');
    if (stray) throw new InputError(`the element ${quoted(show(stray))} of a map has no value`);
    const pairs = (elements as Pair[]).filter((pair) => !isCatchAll(pair));
    const test = (operator: string, own: readonly Pair[]): Test => ({
      is: 'test',
      left: key,
      operator,
      right: { is: 'set', items: own.map((pair) => pair.key) },
    });
    const answer = (operator: string, own: readonly Pair[], pair: Pair): Answer => ({
      selection: this.selecting.passing(before, test(operator, own)),
      data: pair.data,
    });
    const listed = Array.from(groupBy(pairs, (pair) => show(pair.data)).values(), (own) => answer('==', own, own[0]!));
    const rest = (elements as Pair[]).filter(isCatchAll).map((pair) => answer('!=', pairs, pair));
    const mayOverlap = key.is === 'concatenation' && pairs.some((pair) => /[-/*]/.test(show(pair.key)));
    const answers = [...(mayOverlap ? this.withOverlapsOpen(listed) : listed), ...rest];
    return { answers, drawn: drawnFrom(test('==', pairs), elements) === 'all' ? before : undefined };
  }

  /** The packets that may find an element in a map that the file does not fill. */
  unlisted(before: Selection, { key, data }: Pair): Selection {
    const { table, fed, isPartial } = this.context;
    const map = data.is === 'named' ? table.sets.get(data.name) : undefined;
    const staysEmpty =
      map?.elements.length === 0 && !map.isDynamic && !isPartial && !fed.has(`set ${show(data).slice(1)}`);
    const reason = `the map ${show(data)} is empty, and no program fills it`;
    return this.selecting.provided(
      this.selecting.having(before, fieldsIn(key)),
      `the elements of ${data.is === 'named' ? show(data) : 'a map'}`,
      `${show(key)} in ${show(data)}`,
      staysEmpty ? { assumed: { holds: false, reason } } : {},
    );
  }

  /** Tuples of ranges may overlap. The kernel takes the one that was added first, which a listing need not show first. */
  private withOverlapsOpen(answers: readonly Answer[]): Answer[] {
    const { intersect } = tupleType(this.context.builder.layout);
    const overlap = (a: Answer, b: Answer): boolean =>
      a !== b && a.selection.matches.some((own) => b.selection.matches.some((match) => intersect(own, match) !== null));
    return answers.map((answer) => {
      if (!answers.some((other) => overlap(answer, other))) return answer;
      const text = `${show(answer.data)} was added before the elements that overlap it`;
      return { ...answer, selection: this.selecting.provided(answer.selection, 'elements that overlap', text) };
    });
  }
}
