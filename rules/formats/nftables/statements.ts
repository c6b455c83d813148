// Reads the statements of one rule in nftables text.
import type { ExpressionReader } from './expressions.js';
import { startsField, VERDICT } from './expressions.js';
import type { Expression, Statement } from './syntax.js';
import type { Tokens } from './tokens.js';

const RELATIONS = new Map(Object.entries({ eq: '==', ne: '!=', lt: '<', gt: '>', le: '<=', ge: '>=' }));
const RELATION = /^([!=<>]=|[<>!]|eq|ne|lt|gt|le|ge)$/;
const NAT = /^(snat|dnat|masquerade|redirect)$/;
const NAT_FLAG = /^(random|fully-random|persistent|netmap|,)$/;
/** Where a rule goes on after something that we cannot make out. Any other word could be a part of that. */
const SURE_START = /^(accept|drop|return|jump|goto|reject|snat|dnat|masquerade|redirect|counter|log|comment)$/;
/** Each takes these words, and a value after each of those. */
const QUIET = new Map([
  ['counter', /^(packets|bytes|name)$/],
  ['log', /^(prefix|level|group|snaplen|queue-threshold)$/],
  ['last', /^used$/],
]);

export class StatementReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly expressions: ExpressionReader,
    /** Reads the rules in braces after `jump`, and gives their chain a name. */
    private readonly readChain: () => string,
  ) {}

  rule(): Statement[] {
    const statements: Statement[] = [];
    while (!this.tokens.isAtEnd) statements.push(this.statement());
    return statements;
  }

  private statement(): Statement {
    const { tokens, expressions } = this;
    const { next, at } = tokens;
    const second = tokens.peek(1).text;
    const text = (): string => tokens.textFrom(at).replace(/\s+/g, ' ');
    if (/^(jump|goto)$/.test(next) && second === '{')
      return { is: 'verdict', name: tokens.take(''), target: this.readChain() };
    if (VERDICT.test(next)) return expressions.verdict();
    if (NAT.test(next)) return this.translation();
    if (tokens.takeIf('reject')) return this.rejection();
    if (tokens.takeIf('notrack')) return { is: 'notrack' };
    if (this.skipsQuiet()) return { is: 'quiet', text: text() };
    if (/^(limit|quota|meter|add|update|delete|set)$/.test(next) || (next === 'ct' && second === 'count'))
      return { ...this.gate(), is: 'gate', text: text() };
    if (startsField(next)) return this.aboutField();
    if (next === 'xt' && second === 'match') {
      for (let words = 0; words < 3; words++) tokens.take('the name of a match');
      return { is: 'gate', text: text() };
    }
    tokens.skipOne();
    while (!tokens.isAtEnd && !SURE_START.test(tokens.next)) tokens.skipOne();
    // What stands before a verdict is a test, unless it is known or seen to do more.
    const isTest =
      !tokens.isAtEnd && this.verdictFollows() && !/^(queue|tproxy|synproxy|fwd|dup|xt)\b|\s(set|vmap)\s/.test(text());
    return { is: isTest ? 'gate' : 'opaque', text: text() };
  }

  private verdictFollows(): boolean {
    for (let ahead = 0; this.tokens.peek(ahead).kind !== 'end'; ahead++) {
      const { kind, text } = this.tokens.peek(ahead);
      if (kind === 'word' && (VERDICT.test(text) || NAT.test(text) || text === 'reject')) return true;
    }
    return false;
  }

  private skipsQuiet(): boolean {
    const { tokens, expressions } = this;
    const { next } = tokens;
    const options = QUIET.get(next);
    if (tokens.takeIf('comment')) return tokens.take('the comment') !== undefined;
    if (next === 'flow' && /^(add|offload)$/.test(tokens.peek(1).text)) {
      for (let words = 0; words < 3; words++) tokens.take('a flowtable');
      return true;
    }
    if (!options) return false;
    tokens.take('');
    for (;;) {
      const option = tokens.takeIf(options);
      // A counter may be picked by a map, whose miss ends the rule. That is read as a statement of its own.
      if (option === 'name' && startsField(tokens.next)) return true;
      if (option) expressions.word(`the value of ${option}`);
      else if (next === 'log' && tokens.takeIf('flags')) {
        if (/^(tcp|ip)$/.test(tokens.take('a flag'))) while (tokens.takeIf(/^(sequence|options|,)$/));
      } else return true;
    }
  }

  private gate(): { fills?: string; alwaysPasses?: boolean } {
    const { tokens } = this;
    const first = tokens.take('');
    if (first === 'limit' || first === 'quota' || first === 'ct') {
      if (tokens.takeIf('name')) this.expressions.withFields();
      else
        while (
          tokens.takeIf(
            /^(rate|count|over|until|burst|used|packets|[km]?bytes(\/\w+)?|\/|second|minute|hour|day|week|[\d$].*)$/,
          )
        );
      return {};
    }
    const start = tokens.at;
    if (first === 'set') while (!tokens.take('a set').startsWith('@'));
    else {
      while (tokens.next !== '{') tokens.take('"{"');
      tokens.skipOne();
    }
    const text = tokens.textFrom(start);
    return {
      fills: /@?([\w./-]+)/.exec(first === 'set' ? text.slice(text.indexOf('@')) : text)?.[1],
      alwaysPasses: !/\s(limit|quota|count)\s/.test(text),
    };
  }

  private aboutField(): Statement {
    const { tokens, expressions } = this;
    const { at } = tokens;
    const left = expressions.withFields();
    if (left.is === 'field' && tokens.takeIf('set'))
      return { is: 'change', field: left.name, value: expressions.withFields() };
    if (tokens.takeIf('vmap')) return { is: 'vmap', key: left, data: expressions.values() };
    if (left.is === 'map' && !RELATION.test(tokens.next)) return { is: 'gate', text: tokens.textFrom(at) };
    const written = tokens.takeIf(RELATION) ?? '';
    const operator = RELATIONS.get(written) ?? written;
    if (SURE_START.test(tokens.next) && tokens.next !== 'redirect' && !/^[sd]nat$/.test(tokens.next))
      throw tokens.expected('a value');
    const right = expressions.values();
    if (!tokens.takeIf('/')) return { is: 'test', left, operator, right };
    return {
      is: 'test',
      left: { is: 'operation', operator: '&', left, right: expressions.values() },
      operator: operator || '==',
      right,
    };
  }

  private translation(): Statement {
    const { tokens, expressions } = this;
    const name = tokens.take('');
    const isFamily = /^(to|prefix|interval|addr)$/.test(tokens.peek(1).text);
    const family = isFamily ? tokens.takeIf(/^ip6?$/) : undefined;
    let isNetmap = false;
    for (
      let word: string | undefined = '';
      word !== undefined;
      word = tokens.takeIf(/^(prefix|interval|addr|\.|port)$/)
    )
      isNetmap ||= word === 'prefix';
    const hasAddress = name === 'snat' || name === 'dnat';
    let address: Expression | undefined;
    let port: Expression | undefined;
    if (tokens.takeIf('to') || hasAddress) {
      if (hasAddress && tokens.next !== ':') address = expressions.withFields();
      if (tokens.takeIf(':') || !hasAddress) port = expressions.withFields();
    }
    for (let flag = tokens.takeIf(NAT_FLAG); flag; flag = tokens.takeIf(NAT_FLAG)) isNetmap ||= flag === 'netmap';
    return { is: 'nat', name, family, address, port, isNetmap };
  }

  private rejection(): Statement {
    const { tokens } = this;
    if (!tokens.takeIf('with')) return { is: 'reject' };
    const type = tokens.take('icmp or tcp');
    tokens.takeIf('type');
    const code = this.expressions.word('what to reject with');
    return type === 'tcp' ? { is: 'reject', type: 'tcp reset' } : { is: 'reject', type, code };
  }
}
