import { InputError, quoted } from '../../rules/input-error.js';
import type { Word } from '../../rules/values/words.js';

/** A test that we model, by the long name of its option. */
export interface Test {
  readonly option: string;
  readonly negated: boolean;
  readonly values: readonly string[];
}

export interface RuleText {
  readonly line: number;
  readonly tests: Test[];
  /** The words of each match that we do not model, by its name. */
  readonly unmodelled: Map<string, string[]>;
  target?: string;
  isGoto: boolean;
  readonly targetOptions: string[];
}

/** Each option's names, the first being the one that we use, and how many values it takes. */
const OPTIONS: readonly (readonly [string, number])[] = [
  ['--source -s --src', 1],
  ['--destination -d --dst', 1],
  ['--protocol -p --proto', 1],
  ['--in-interface -i', 1],
  ['--out-interface -o', 1],
  ['--fragment -f', 0],
  ['--sport --source-port', 1],
  ['--dport --destination-port', 1],
  ['--sports --source-ports', 1],
  ['--dports --destination-ports', 1],
  ['--ports --port', 1],
  ['--src-range', 1],
  ['--dst-range', 1],
  ['--state --ctstate', 1],
  ['--tcp-flags', 2],
  ['--syn', 0],
  ['--icmp-type', 1],
  ['--icmpv6-type', 1],
  ['--match -m', 1],
  ['--jump -j', 1],
  ['--goto -g', 1],
  ['--set-counters -c', 2],
  ['--comment', 1],
  ['--ipv4 -4', 0],
  ['--ipv6 -6', 0],
];
const BY_NAME = new Map(
  OPTIONS.flatMap(([names, arity]) => names.split(' ').map((name) => [name, { option: names.split(' ')[0]!, arity }])),
);

const MODELLED_MODULES = /^(tcp|udp|udplite|sctp|dccp|multiport|iprange|state|conntrack|icmp|icmp6|icmpv6|comment)$/;
/** Options that we do not model, of modules that we otherwise do or that a protocol loads. */
const PARTLY_MODELLED =
  /^--(ct(proto|orig\w+|repl\w+|status|expire|dir)|tcp-option|chunk-types|dccp-\w+|espspi|ah(spi|len|res)|mh-type)$/;
/** Their value is free text, which iptables-save may leave unquoted even if it looks like an option. */
const TAKES_TEXT =
  /^--((u|nf)?log-prefix|string|hex-string|name|hashlimit-name|label|helper|match-set|led-trigger-id)$/;
const TARGET_OPTIONS = new Map([
  ['ACCEPT', /^$/],
  ['DROP', /^$/],
  ['RETURN', /^$/],
  ['REJECT', /^--reject-with$/],
  ['LOG', /^--log-/],
]);

const isBang = (word: Word | undefined): boolean => word?.text === '!' && !word.quoted;
const isOption = (word: Word | undefined): boolean =>
  word !== undefined && !word.quoted && /^--?[a-z46]/i.test(word.text);

/** Sorts the words after `-A CHAIN` into tests, matches that we do not model, and the target. */
export class OptionParser {
  private readonly rule: RuleText;
  private at = 0;
  private lastModule: string | undefined;
  private afterTarget = false;

  constructor(
    private readonly words: readonly Word[],
    line: number,
  ) {
    this.rule = { line, tests: [], unmodelled: new Map(), isGoto: false, targetOptions: [] };
  }

  parse(): RuleText {
    while (this.at < this.words.length) {
      const negated = this.takeBang();
      const word = this.words[this.at++];
      if (!isOption(word))
        throw new InputError(word ? `${quoted(word.text)} stands where an option should` : 'the rule ends with "!"');
      const [, long, attached] = /^(--[^=]+)(?:=(.*))?$/.exec(word!.text) ?? [];
      const name = long?.toLowerCase() ?? word!.text;
      const known = name === '--proto' && this.rule.unmodelled.has('policy') ? undefined : BY_NAME.get(name);
      if (known) this.knownOption(known.option, known.arity, negated, attached);
      else this.otherOption(name, negated, attached);
    }
    return this.rule;
  }

  private takeBang(): boolean {
    const found = isBang(this.words[this.at]);
    if (found) this.at++;
    return found;
  }

  private knownOption(option: string, arity: number, negatedBefore: boolean, attached: string | undefined): void {
    const { rule } = this;
    const isText = option === '--comment';
    // Before version 1.4.3 the negation stood between the option and its value.
    const negatedAfter = arity > 0 && !isText && attached === undefined && this.takeBang();
    if (negatedBefore && negatedAfter) throw new InputError(`${option} is negated twice`);
    const negated = negatedBefore || negatedAfter;
    const values = attached === undefined ? [] : [attached];
    while (values.length < arity) {
      const word = this.words[this.at++];
      if (word === undefined || (!isText && (isOption(word) || word.text === '')))
        throw new InputError(`${option} lacks its value`);
      values.push(word.text);
    }
    if (!['--match', '--jump', '--goto', '--comment', '--set-counters', '--ipv4', '--ipv6'].includes(option)) {
      rule.tests.push({ option, negated, values });
    } else if (negated) {
      throw new InputError(`${option} cannot be negated`);
    } else if (option === '--match' && !MODELLED_MODULES.test(values[0]!.toLowerCase())) {
      this.lastModule = values[0]!.toLowerCase();
      this.afterTarget = false;
      this.addUnmodelled(this.lastModule, []);
    } else if (option === '--jump' || option === '--goto') {
      if (rule.target !== undefined) throw new InputError('the rule has two targets');
      rule.target = values[0];
      rule.isGoto = option === '--goto';
      this.afterTarget = true;
    }
  }

  private otherOption(name: string, negated: boolean, attached: string | undefined): void {
    const { words, rule } = this;
    const text = [...(negated ? ['!'] : []), name, ...(attached === undefined ? [] : [attached])];
    if (attached === undefined && TAKES_TEXT.test(name) && this.at < words.length) text.push(words[this.at++]!.text);
    while (
      this.at < words.length &&
      !isOption(words[this.at]) &&
      !(isBang(words[this.at]) && isOption(words[this.at + 1]))
    ) {
      text.push(words[this.at++]!.text);
    }
    const fitsTarget =
      rule.target !== undefined && !negated && (TARGET_OPTIONS.get(rule.target.toUpperCase())?.test(name) ?? true);
    if (PARTLY_MODELLED.test(name)) this.addUnmodelled(name.slice(2), text);
    else if (!name.startsWith('--')) throw new InputError(`unknown option ${quoted(name)}`);
    else if (fitsTarget && (this.afterTarget || TARGET_OPTIONS.has(rule.target!.toUpperCase())))
      rule.targetOptions.push(...text);
    else if (this.lastModule !== undefined) this.addUnmodelled(this.lastModule, text);
    else throw new InputError(`unknown option ${quoted(name)}`);
  }

  private addUnmodelled(name: string, text: readonly string[]): void {
    this.rule.unmodelled.set(name, [...(this.rule.unmodelled.get(name) ?? []), ...text]);
  }
}
