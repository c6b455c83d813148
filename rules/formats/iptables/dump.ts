// The output of iptables-save and `iptables -S`.
import { InputError, quoted } from '../../model/input-error.js';
import { splitWords } from '../../model/values/words.js';
import type { Source } from '../shared/format.js';
import { eachLine } from '../shared/format.js';
import type { Command } from './commands.js';
import { parseCommand, TABLES } from './commands.js';

const COUNTERS = /^\[\d+:\d+\]\s*/;

export function withoutCounters(line: string): string {
  return line.startsWith('-') ? line : line.replace(COUNTERS, '');
}

export class DumpReader {
  readonly commands: Command[] = [];
  private openTable: { name: string; line: number } | undefined;
  private readonly seenTables = new Set<string>();

  constructor(source: Source) {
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
    const table = this.openTable?.name ?? 'filter';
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
      const command = parseCommand(splitWords(withoutCounters(text)), line, table, undefined);
      if (command) this.commands.push(command);
    }
  }

  private open(name: string, line: number): void {
    if (this.openTable) throw new InputError(`the table *${this.openTable.name} before this line has no COMMIT`);
    if (!TABLES.test(name)) throw new InputError(`unknown table ${quoted(name)}`);
    if (this.seenTables.has(name)) throw new InputError(`a second *${name} table: give each dump its own file`);
    this.seenTables.add(name);
    this.openTable = { name, line };
  }
}
