import { InputError, quoted } from '../../rules/input-error.js';
import { splitWords, type Word } from '../../rules/values/words.js';
import { eachLine, type Source } from '../format.js';
import { OptionParser, type RuleText } from './options.js';

export interface Chain {
  /** Only built-in chains have one. */
  policy: string | null;
  readonly rules: RuleText[];
}

const BUILT_IN = /^(INPUT|FORWARD|OUTPUT|PREROUTING|POSTROUTING)$/;
const COUNTERS = /^\[\d+:\d+\]\s*/;
const COMMAND_NAME = /^(sudo\s+)?(\S*\/)?ip6?tables(-legacy|-nft)?\s+/;

export function withoutLead(line: string): string {
  return line.replace(COUNTERS, '').replace(COMMAND_NAME, '');
}

/** Reads the chains of the filter table, from iptables-save or `iptables -S`. */
export class ChainReader {
  private readonly chains = new Map<string, Chain>();
  private openTable: { name: string; line: number } | undefined;
  private readonly seenTables = new Set<string>();
  private readonly rulesElsewhere = new Map<string, number>();

  constructor(private readonly source: Source) {}

  read(): Map<string, Chain> {
    const { source } = this;
    eachLine(source, (text, line) => this.readLine(text, line));
    if (this.openTable) {
      const reason = `the file is cut off: the table *${this.openTable.name} from line ${this.openTable.line} has no COMMIT`;
      throw new InputError(reason, source.file, source.lines.at(-1)!.number);
    }
    for (const [table, count] of this.rulesElsewhere) {
      source.notes.push(
        `${source.file}: passed over ${count} rules of the ${table} table; only the filter table is read`,
      );
    }
    if (this.chains.size === 0) throw new InputError('has no filter table', source.file);
    return this.chains;
  }

  private readLine(text: string, line: number): void {
    if (text.startsWith('*')) {
      this.open(text.slice(1).trim().toLowerCase(), line);
    } else if (/^COMMIT\s*(#|$)/i.test(text)) {
      if (!this.openTable) throw new InputError('COMMIT with no table open: is the start of the file missing?');
      this.openTable = undefined;
    } else if (text.startsWith(':')) {
      const [name, policy] = text.slice(1).split(/\s+/);
      if (!name || !policy) throw new InputError(`${quoted(text)} is not ":CHAIN POLICY [packets:bytes]"`);
      if ((this.openTable?.name ?? 'filter') === 'filter') this.declare(name, policy);
    } else {
      this.command(splitWords(withoutLead(text)), line);
    }
  }

  private open(name: string, line: number): void {
    if (this.openTable) throw new InputError(`the table *${this.openTable.name} before this line has no COMMIT`);
    if (!/^(filter|nat|mangle|raw|security|broute)$/.test(name)) throw new InputError(`unknown table ${quoted(name)}`);
    if (name === 'filter' && this.seenTables.has(name))
      throw new InputError('a second *filter table: give each dump its own file');
    this.seenTables.add(name);
    this.openTable = { name, line };
  }

  private command(words: Word[], line: number): void {
    let table = this.openTable?.name ?? 'filter';
    if (this.seenTables.size > 0 && !this.openTable)
      throw new InputError('this line is outside any table: it follows a COMMIT');
    if (/^(-t|--table)$/.test(words[0]?.text ?? '')) table = words.splice(0, 2)[1]?.text ?? '';
    const [command = '', name] = words.splice(0, 2).map(({ text }) => text);
    if (!/^(-[AINP]|--(append|insert|new|new-chain|policy))$/.test(command)) {
      throw new InputError(`${quoted(command)} is not a table, a chain or one of the commands -A, -I, -N and -P`);
    }
    if (name === undefined || name.startsWith('-')) throw new InputError(`${command} lacks its chain`);
    const letter = command.replace(/^-+/, '')[0]!.toUpperCase();
    if (table !== 'filter') {
      if (letter === 'A' || letter === 'I') this.rulesElsewhere.set(table, (this.rulesElsewhere.get(table) ?? 0) + 1);
    } else if (letter === 'N' || letter === 'P') {
      this.declare(name, letter === 'N' ? '-' : (words[0]?.text ?? ''));
    } else {
      const { rules } = this.chain(name);
      const numbered = letter === 'I' && /^\d+$/.test(words[0]?.text ?? '');
      const position = numbered ? Number(words.shift()!.text) - 1 : letter === 'I' ? 0 : rules.length;
      if (position < 0 || position > rules.length) throw new InputError(`the chain has no position ${position + 1}`);
      rules.splice(position, 0, new OptionParser(words, line).parse());
    }
  }

  private declare(name: string, policy: string): void {
    const chain = this.chain(name, policy !== '-');
    if (policy === '-') return;
    if (!/^(ACCEPT|DROP)$/i.test(policy)) throw new InputError(`${quoted(policy)} is not a policy (ACCEPT or DROP)`);
    if (chain.policy === null) throw new InputError(`${quoted(name)} is not a built-in chain, so it has no policy`);
    chain.policy = policy.toUpperCase();
  }

  /** A user's chain may be called `input`; any other spelling of a built-in chain means that chain. */
  private chain(typed: string, mayBeBuiltIn = true): Chain {
    const name =
      mayBeBuiltIn && !this.chains.has(typed) && BUILT_IN.test(typed.toUpperCase()) ? typed.toUpperCase() : typed;
    if (!this.chains.has(name)) this.chains.set(name, { policy: BUILT_IN.test(name) ? 'ACCEPT' : null, rules: [] });
    return this.chains.get(name)!;
  }
}
