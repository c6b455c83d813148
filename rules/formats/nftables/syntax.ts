// What the text and the JSON of nftables have in common.

export type Expression =
  /** Something of the packet, such as `tcp dport`. */
  | { readonly is: 'field'; readonly name: string }
  /** A number, a name, an address or a prefix. */
  | { readonly is: 'value'; readonly text: string }
  | { readonly is: 'named'; readonly name: string }
  /** A variable that a file which is not read must define. */
  | { readonly is: 'unknown'; readonly text: string }
  | { readonly is: 'range'; readonly low: Expression; readonly high: Expression }
  /** A list has commas and no braces, and stands for all its bits together. */
  | { readonly is: 'set' | 'list' | 'concatenation'; readonly items: readonly Expression[] }
  | { readonly is: 'operation'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly is: 'pair' | 'map'; readonly key: Expression; readonly data: Expression }
  | Verdict;

export interface Verdict {
  readonly is: 'verdict';
  readonly name: string;
  readonly target?: string;
}

export interface Test {
  readonly is: 'test';
  readonly left: Expression;
  /** Empty where none is written. */
  readonly operator: string;
  readonly right: Expression;
}

export interface Translation {
  readonly is: 'nat';
  readonly name: string;
  readonly family?: string;
  readonly address?: Expression;
  readonly port?: Expression;
  /** Only the network part of the address is replaced. */
  readonly isNetmap?: boolean;
}

export type Statement =
  | Test
  | Verdict
  | Translation
  | { readonly is: 'vmap'; readonly key: Expression; readonly data: Expression }
  | { readonly is: 'reject'; readonly type?: string; readonly code?: string }
  | { readonly is: 'change'; readonly field: string; readonly value: Expression }
  | { readonly is: 'notrack' }
  /** `add @set { ... }` and its like. `key` is left out if it cannot be made out. */
  | { readonly is: 'fill'; readonly set: string; readonly key?: Expression; readonly text: string }
  /** A match or a target of iptables, whose options nft does not show. */
  | { readonly is: 'xt'; readonly kind: string; readonly name: string }
  /** Known by its first words at most. traits.ts says what it can do. */
  | { readonly is: 'other'; readonly keyword: string; readonly text: string };

export const value = (text: string): Expression => ({ is: 'value', text });

export function fieldsIn(expression: Expression): string[] {
  if (expression.is === 'field') return [expression.name];
  if (expression.is === 'operation') return [expression.left, expression.right].flatMap(fieldsIn);
  return expression.is === 'concatenation'
    ? expression.items.flatMap(fieldsIn)
    : expression.is === 'map'
      ? fieldsIn(expression.key)
      : [];
}

/** One spelling for all that mean the same, as far as that is cheap. */
export function show(expression: Expression): string {
  switch (expression.is) {
    case 'field':
      return expression.name;
    case 'named':
      return `@${expression.name}`;
    case 'range':
      return `${show(expression.low)}-${show(expression.high)}`;
    case 'set':
      return `{ ${expression.items.map(show).join(', ')} }`;
    case 'list':
    case 'concatenation':
      return expression.items.map(show).join(expression.is === 'list' ? ',' : ' . ');
    case 'operation': {
      const side = (own: Expression): string =>
        own.is === 'operation' && own.operator !== expression.operator ? `(${show(own)})` : show(own);
      return `${side(expression.left)} ${expression.operator} ${side(expression.right)}`;
    }
    case 'pair':
    case 'map':
      return `${show(expression.key)} ${expression.is === 'pair' ? ':' : 'map'} ${show(expression.data)}`;
    case 'verdict':
      return spaced(expression.name, expression.target);
    default:
      return expression.text;
  }
}

export const spaced = (...words: (string | false | undefined)[]): string => words.filter(Boolean).join(' ');

export function showStatement(statement: Statement): string {
  switch (statement.is) {
    case 'test':
      return spaced(
        show(statement.left),
        (statement.operator !== '==' || statement.left.is === 'operation') && statement.operator,
        show(statement.right),
      );
    case 'verdict':
      return show(statement);
    case 'vmap':
      return `${show(statement.key)} vmap ${show(statement.data)}`;
    case 'nat': {
      const { name, family, address, port, isNetmap } = statement;
      const to = `${address ? show(address) : ''}${port ? `:${show(port)}` : ''}`;
      return spaced(name, family, isNetmap && 'prefix', to && `to ${to}`);
    }
    case 'reject':
      return spaced('reject', statement.type && 'with', statement.type, statement.code);
    case 'change':
      return `${statement.field} set ${show(statement.value)}`;
    case 'xt':
      return `xt ${statement.kind} "${statement.name}"`;
    case 'notrack':
      return statement.is;
    default:
      return statement.text;
  }
}
