import { InputError, quoted, withPlace } from '../../rules/input-error.js';
import type { Word } from '../../rules/values/words.js';
import { splitWords } from '../../rules/values/words.js';
import type { Source } from '../format.js';
import { eachLine } from '../format.js';
import type { RuleText } from './options.js';
import { OptionParser } from './options.js';

export interface Chain {
  /** Only built-in chains have one. */
  policy: string | null;
  readonly rules: RuleText[];
}

export type Family = 4 | 6;
/** Chains by name, for each table by name. */
export type Tables = Map<string, Map<string, Chain>>;

const BUILT_IN = /^(INPUT|FORWARD|OUTPUT|PREROUTING|POSTROUTING)$/;
const TABLES = /^(filter|nat|mangle|raw|security|broute)$/;
const COUNTERS = /^\[\d+:\d+\]\s*/;
const COMMAND_NAME = /^(sudo\s+)?(\S*\/)?ip(6?)tables(-legacy|-nft)?\s+/;

export function withoutLead(line: string): string {
  return line.startsWith('-') ? line : line.replace(COUNTERS, '').replace(COMMAND_NAME, '');
}

/** A line that declares a chain or adds a rule. */
interface Command {
  readonly line: number;
  readonly table: string;
  readonly chain: string;
  /** If it is for one address family only. */
  readonly family: Family | undefined;
  readonly policy?: string;
  readonly rule?: RuleText;
  /** From 0. Left out to append. */
  readonly position?: number;
}

/** Reads iptables-save, `iptables -S`, or plain commands. */
export class ChainReader {
  private readonly commands: Command[] = [];
  private openTable: { name: string; line: number } | undefined;
  private readonly seenTables = new Set<string>();

  constructor(private readonly source: Source) {
    eachLine(source, (text, line) => this.readLine(text, line));
    if (this.openTable) {
      const reason = `the file is cut off: the table *${this.openTable.name} from line ${this.openTable.line} has no COMMIT`;
      throw new InputError(reason, source.file, source.lines.at(-1)!.number);
    }
    if (this.commands.length === 0 && this.seenTables.size === 0) throw new InputError('holds no rules', source.file);
  }

  /** The families that lines name, by their command or by -4 and -6. */
  get families(): Family[] {
    return ([4, 6] as const).filter((family) => this.commands.some((command) => command.family === family));
  }

  isAllFor(family: Family): boolean {
    return this.commands.every((command) => !command.rule || command.family === family);
  }

  /** In a whole dump every chain is declared, so a name that is not can only be a target's. */
  get isDump(): boolean {
    return this.seenTables.size > 0;
  }

  /** The tables as one family has them, or with every line in them. */
  tables(family?: Family): Tables {
    const tables: Tables = new Map();
    for (const command of this.commands) {
      if (family !== undefined && (command.family ?? family) !== family) continue;
      if (!tables.has(command.table)) tables.set(command.table, new Map());
      try {
        apply(command, tables.get(command.table)!);
      } catch (error) {
        throw withPlace(error, this.source.file, command.line);
      }
    }
    return tables;
  }

  private readLine(text: string, line: number): void {
    if (text.startsWith('*')) {
      this.open(text.slice(1).trim().toLowerCase(), line);
    } else if (/^COMMIT\s*(#|$)/i.test(text)) {
      if (!this.openTable) throw new InputError('COMMIT with no table open: is the start of the file missing?');
      this.openTable = undefined;
    } else if (text.startsWith(':')) {
      const [chain, policy] = text.slice(1).split(/\s+/);
      if (!chain || !policy) throw new InputError(`${quoted(text)} is not ":CHAIN POLICY [packets:bytes]"`);
      this.commands.push({ line, table: this.openTable?.name ?? 'filter', chain, policy, family: undefined });
    } else {
      const program = text.startsWith('-') ? undefined : COMMAND_NAME.exec(text)?.[3];
      this.command(splitWords(withoutLead(text)), line, program === undefined ? undefined : program === '6' ? 6 : 4);
    }
  }

  private open(name: string, line: number): void {
    if (this.openTable) throw new InputError(`the table *${this.openTable.name} before this line has no COMMIT`);
    if (!TABLES.test(name)) throw new InputError(`unknown table ${quoted(name)}`);
    if (this.seenTables.has(name)) throw new InputError(`a second *${name} table: give each dump its own file`);
    this.seenTables.add(name);
    this.openTable = { name, line };
  }

  private command(words: Word[], line: number, program: Family | undefined): void {
    if (this.seenTables.size > 0 && !this.openTable)
      throw new InputError('this line is outside any table: it follows a COMMIT');
    const flag = /^(-[46]|--ipv[46])$/.test(words[0]?.text ?? '')
      ? (Number(words.shift()!.text.at(-1)) as Family)
      : undefined;
    const tableAt = words.findIndex((word) => !word.quoted && (word.text === '-t' || word.text === '--table'));
    const table =
      tableAt < 0 ? (this.openTable?.name ?? 'filter') : (words.splice(tableAt, 2)[1]?.text.toLowerCase() ?? '');
    if (!TABLES.test(table)) throw new InputError(`unknown table ${quoted(table)}`);
    const command = words.shift()?.text ?? '';
    const chain = words.shift()?.text;
    if (!/^(-[AINP]|--(append|insert|new|new-chain|policy))$/.test(command)) {
      throw new InputError(`${quoted(command)} is not a table, a chain or one of the commands -A, -I, -N and -P`);
    }
    if (chain === undefined || chain.startsWith('-')) throw new InputError(`${command} lacks its chain`);
    const letter = command[command[1] === '-' ? 2 : 1]!.toUpperCase();
    if (letter === 'N' || letter === 'P') {
      this.commands.push({
        line,
        table,
        chain,
        family: program ?? flag,
        policy: letter === 'N' ? '-' : (words[0]?.text ?? ''),
      });
      return;
    }
    const numbered = letter === 'I' && /^\d+$/.test(words[0]?.text ?? '');
    const position = numbered ? Number(words.shift()!.text) - 1 : letter === 'I' ? 0 : undefined;
    const rule = readRule(words, line, table);
    this.commands.push({ line, table, chain, family: program ?? flag ?? rule.family, rule, position });
  }
}

/** Engines need only the filter table, so a rule elsewhere that cannot be read is kept, as one that may do anything. */
function readRule(words: readonly Word[], line: number, table: string): RuleText {
  try {
    return new OptionParser(words, line).parse();
  } catch (error) {
    if (table === 'filter' || !(error instanceof InputError)) throw error;
    const others = [{ name: 'unreadable rule', words: words.map(({ text }) => text) }];
    return { line, tests: [], others, loadsTransport: false, isGoto: false, targetOptions: [], fault: error.reason };
  }
}

function apply({ chain: typed, policy, rule, position }: Command, chains: Map<string, Chain>): void {
  // A user's chain may be called `input`; any other spelling of a built-in chain means that chain.
  const name = policy !== '-' && !chains.has(typed) && BUILT_IN.test(typed.toUpperCase()) ? typed.toUpperCase() : typed;
  if (!chains.has(name))
    chains.set(name, { policy: BUILT_IN.test(name) || name === 'BROUTING' ? 'ACCEPT' : null, rules: [] });
  const chain = chains.get(name)!;
  if (rule) {
    if (position !== undefined && (position < 0 || position > chain.rules.length))
      throw new InputError(`the chain has no position ${position + 1}`);
    if (position === undefined) chain.rules.push(rule);
    else chain.rules.splice(position, 0, rule);
  } else if (policy !== '-') {
    if (!/^(ACCEPT|DROP)$/i.test(policy!)) throw new InputError(`${quoted(policy!)} is not a policy (ACCEPT or DROP)`);
    if (chain.policy === null) throw new InputError(`${quoted(typed)} is not a built-in chain, so it has no policy`);
    chain.policy = policy!.toUpperCase();
  }
}
