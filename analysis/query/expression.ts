import { InputError, quoted } from '../../rules/model/input-error.js';

export interface Test {
  readonly kind: 'test';
  /** Empty for a word on its own, such as `tcp`. */
  readonly field: string;
  readonly value: string;
}

export type Expression =
  | Test
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Expression[] }
  | { readonly kind: 'not'; readonly part: Expression };

const DEEPEST = 200;
const OPERATORS = { and: ['and', '&&'], or: ['or', '||'] };

/** `field=value` and `field!=value`, joined by `not`, `and` and `or` (binding in that order), with brackets. */
export function parseExpression(text: string): Expression {
  const tokens = text.replace(/\s*(!=|==?|,)\s*/g, '$1').match(/[()!]|&&|\|\||[^\s()&|]+|\S/g) ?? [];
  let at = 0;
  const fail = (expected: string): never => {
    throw new InputError(
      `in the expression: expected ${expected}, found ${at < tokens.length ? quoted(tokens[at]!) : 'its end'}`,
    );
  };
  const take = (...words: string[]): boolean => {
    const found = words.includes(tokens[at]?.toLowerCase() ?? '');
    if (found) at++;
    return found;
  };
  const joined = (kind: 'and' | 'or', depth: number): Expression => {
    const parts: Expression[] = [];
    do parts.push(kind === 'or' ? joined('and', depth) : single(depth));
    while (take(...OPERATORS[kind]));
    return { kind, parts };
  };
  const single = (depth: number): Expression => {
    if (depth > DEEPEST) throw new InputError(`the expression is nested more than ${DEEPEST} deep`);
    if (take('not', '!')) return { kind: 'not', part: single(depth + 1) };
    if (take('true', 'any', 'all')) return { kind: 'and', parts: [] };
    if (take('(')) {
      const inner = joined('or', depth + 1);
      return take(')') ? inner : fail('")"');
    }
    const word = tokens[at] ?? '';
    const [, field, operator, value] =
      /^([\w.-]+)(!=|==?)(.+)$/.exec(word) ?? /^()()([a-z][\w.-]*)$/i.exec(word) ?? fail('field=value');
    at++;
    const test: Test = { kind: 'test', field: field!, value: value!.replace(/^(["'])(.*)\1$/, '$2') };
    return operator === '!=' ? { kind: 'not', part: test } : test;
  };
  const expression = joined('or', 0);
  return at === tokens.length ? expression : fail('"and" or "or"');
}

export function testsIn(expression: Expression): Test[] {
  if (expression.kind === 'test') return [expression];
  return expression.kind === 'not' ? testsIn(expression.part) : expression.parts.flatMap(testsIn);
}
