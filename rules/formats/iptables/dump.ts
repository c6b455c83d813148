// The output of iptables-save and `iptables -S`.
import { InputError, quoted } from '../../model/input-error.js';
import { splitWords } from '../../model/values/words.js';
import { CommandsAbove } from '../shared/commands-above.js';
import type { Source } from '../shared/format.js';
import { eachLine } from '../shared/format.js';
import type { Command } from './commands.js';
import { parseCommand, TABLES, tableNamedIn } from './commands.js';

const COUNTERS = /^\[\d+:\d+\]\s*/;

export function withoutCounters(line: string): string {
  return line.startsWith('-') ? line : line.replace(COUNTERS, '');
}

export class DumpReader {
  readonly commands: Command[] = [];
  private openTable: { name: string; line: number } | undefined;
  private readonly seenTables = new Set<string>();
  private readonly policies = new Set<string>();
  private readonly above: CommandsAbove;
  /** Whether it is known to be the output of `iptables -S`. */
  isListing = false;

  constructor(source: Source) {
    this.above = new CommandsAbove(
      /\s(-S|--list-rules)\b/.test(source.text) ? source.text : '',
      /^ip6?tables\S*\s(.*\s)?(-S|--list-rules)(\s|$)/,
    );
    eachLine(source, (text, line) => this.readLine(text, line));
    if (this.openTable) {
      const reason = `the file is cut off: the table *${this.openTable.name} from line ${this.openTable.line} has no COMMIT`;
      throw new InputError(reason, source.file, source.lines.at(-1)!.number);
    }
  }

  /** In a whole dump every chain is declared, so a name that is not can only be a target's. */
  get isWhole(): boolean {
    return this.seenTables.size > 0;
  }

  private readLine(text: string, line: number): void {
    const typed = this.openTable ? undefined : this.above.at(line)?.text;
    const table = this.openTable?.name ?? tableNamedIn(typed ?? '') ?? 'filter';
    this.isListing ||= typed !== undefined;
    if (text.startsWith('*')) {
      this.open(text.slice(1).trim().toLowerCase(), line);
    } else if (/^COMMIT\s*(#|$)/i.test(text)) {
      if (!this.openTable) throw new InputError('COMMIT with no table open: this is part of a dump, without its start');
      this.openTable = undefined;
    } else if (text.startsWith(':')) {
      const [chain, value] = text.slice(1).split(/\s+/);
      if (!chain || !value) throw new InputError(`${quoted(text)} is not ":CHAIN POLICY [packets:bytes]"`);
      this.commands.push({ verb: value === '-' ? 'new' : 'policy', line, table, chain, value, family: undefined });
    } else {
      if (this.isWhole && !this.openTable) throw new InputError('this line is outside any table: it follows a COMMIT');
      if (!/^[-[]/.test(text)) throw new InputError(`${quoted(text)} is not a table, a chain or a command such as -A`);
      const command = parseCommand(
        splitWords(withoutCounters(text)),
        line,
        table,
        typed === undefined ? undefined : typed.startsWith('ip6') ? 6 : 4,
      );
      if (command?.verb === 'policy' && !this.openTable) this.refuseSecondListing(command);
      if (command) this.commands.push(command);
    }
  }

  /** `iptables -S` gives each policy once, and does not name its table. */
  private refuseSecondListing({ family, table, chain }: Command): void {
    const key = `${family} ${table} ${chain}`;
    if (this.policies.has(key))
      throw new InputError(`a second policy for ${chain}: if these are several listings, keep the command above each`);
    this.policies.add(key);
  }

  private open(name: string, line: number): void {
    if (this.openTable) throw new InputError(`the table *${this.openTable.name} before this line has no COMMIT`);
    if (!TABLES.test(name)) throw new InputError(`unknown table ${quoted(name)}`);
    if (this.seenTables.has(name)) throw new InputError(`a second *${name} table: give each dump its own file`);
    this.seenTables.add(name);
    this.openTable = { name, line };
  }
}
