// Reads a shell script without running it. unbash gives the syntax tree, of which this subset is accepted: simple commands
// and assignments, alone, in pipes, or joined by `&&` and `||`. Whether a command runs may be in doubt only if it changes
// nothing: no rule, no variable, and not whether the script goes on.

import { type AndOr, type Command, type PipelineNode, parse, type Statement } from 'unbash';
import { InputError, located, quoted } from '../../../model/input-error.js';
import { splitLines } from '../../../model/lines.js';
import type { Word } from '../../../model/values/words.js';
import type { Source } from '../format.js';
import { NEVER_RUN, type Status, statusOf } from './programs.js';
import { refuseEffectsIn, Variables } from './variables.js';

export interface ShellCommand {
  readonly line: number;
  /** As written, on one line. */
  readonly text: string;
  /** With variables put in, and without `sudo` and redirections. */
  readonly words: Word[];
}

/** The firewall's program. */
export interface Program {
  readonly names: RegExp;
  /** `succeeds` is false if that depends on the machine. */
  run(command: ShellCommand): { readonly changesRules: boolean; readonly succeeds: boolean };
  /** Gets each other command that leaves the rules alone. */
  passOver?(text: string): void;
}

const COMPOUND: Readonly<Record<string, string>> = {
  For: 'a loop',
  ArithmeticFor: 'a loop',
  While: 'a loop',
  Select: 'a loop',
  If: 'a condition',
  Case: 'a condition',
  TestCommand: 'a condition',
  Function: 'a function',
  Subshell: 'a subshell',
};

const refusal = (what: string): InputError => new InputError(`${what}: ${NEVER_RUN}`);

/** Other formats start their comments with `!` or `//`. To a shell, such a line may run a command, or decide whether one runs. */
const SHELL_NOT_COMMENT = /^\s*(#|!\s+(sudo\s|\$|\S*(tables|nft|\/)|.*([&|;=]|\\$))|\/\/\S*(tables|nft))/;

/** The text that a shell would get: without the prompts and titles that were pasted with it, but with every line in its place. */
function scriptText({ text, lines }: Source): string {
  const kept = new Map(lines.map((line) => [line.number, line.text]));
  return splitLines(text)
    .map((raw, i) => {
      const own = kept.get(i + 1);
      if (own !== undefined) return own === raw.trim() ? raw : own;
      return SHELL_NOT_COMMENT.test(raw) || (text.startsWith('#!') && /^\s*(!|\/\/)/.test(raw)) ? raw : '';
    })
    .join('\n')
    .replace(/^\ufeff/, '');
}

class Script {
  private readonly variables = new Variables();
  private readonly lineStarts: number[];
  private hasEnded = false;
  private endsOnFailure: boolean;
  /** Why the script may have ended already. */
  private mayHaveEnded: string | undefined;
  /** Why the current command may not run, or runs in a shell of its own. */
  private doubt: string | undefined;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly program: Program,
  ) {
    this.lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    this.endsOnFailure = /^#!\S+ +-[a-z]*e/.test(text);
  }

  read(): void {
    const { commands, errors = [] } = parse(this.text);
    const [error] = errors;
    for (const statement of commands) {
      const isDamaged = error && error.pos <= statement.end && !Object.hasOwn(COMPOUND, statement.command.type);
      if (this.hasEnded || isDamaged) break;
      located(this.file, this.lineAt(statement.pos), () => this.statement(statement));
    }
    if (this.hasEnded) return;
    if (error) throw new InputError(`this is not valid shell: ${error.message}`, this.file, this.lineAt(error.pos));
    if (/(^|\n)[^#\n]*(?<!\\)\\\n*$/.test(this.text))
      throw new InputError('the file is cut off after a backslash', this.file, this.lineAt(this.text.trimEnd().length));
  }

  private lineAt(position: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      [low, high] = this.lineStarts[middle]! <= position ? [middle, high] : [low, middle];
    }
    return low + 1;
  }

  private statement({ command, background, pos }: Statement): void {
    if (background) throw refusal('a command in the background');
    this.doubt = undefined;
    const status = command.type === 'AndOr' ? this.list(command) : this.pipeline(command);
    if (this.endsOnFailure && (status === 'fails' || status === 'depends'))
      this.mayHaveEnded ??= `a condition, since set -e ends the script if line ${this.lineAt(pos)} fails`;
  }

  /** Returns the status of the last command if it may have run, since only that one counts for `set -e`. */
  private list({ commands, operators }: AndOr): Status {
    let status = this.pipeline(commands[0]!);
    let last = status;
    for (const [i, operator] of operators.entries()) {
      const next = commands[i + 1]!;
      const [runsAfter, skipsAfter] = operator === '&&' ? ['succeeds', 'fails'] : ['fails', 'succeeds'];
      // The answers are about a script that does not give up.
      const givesUp =
        operator === '||' && status === 'ordinarily succeeds' && /^exit( [1-9]\d*)?$/.test(this.textOf(next));
      last = 'succeeds';
      if (givesUp) status = 'succeeds';
      if (this.hasEnded || status === skipsAfter) continue;
      this.doubt =
        status === runsAfter
          ? undefined
          : operator === '&&'
            ? 'a condition'
            : 'a command after || depends on a condition';
      last = this.pipeline(next);
      status = status === runsAfter || last === skipsAfter ? last : last === 'succeeds' ? status : 'depends';
    }
    return last;
  }

  private pipeline(node: PipelineNode): Status {
    if (node.type === 'Command') return this.command(node, false);
    if (node.type !== 'Pipeline') {
      const { type } = node.type === 'Redirected' ? node.command : node;
      throw refusal(COMPOUND[type] ?? 'a group of commands');
    }
    const isPipe = node.commands.length > 1;
    const statuses = node.commands.map((command, i) => {
      if (i > 0) this.doubt = 'a command after |';
      return command.type === 'Command' ? this.command(command, isPipe) : this.pipeline(command);
    });
    const isOrdinary = node.prefixes.length === 0 && statuses.every((status) => status.endsWith('succeeds'));
    return isOrdinary ? 'ordinarily succeeds' : 'depends';
  }

  private textOf({ pos, end }: { pos: number; end: number }): string {
    return this.text.slice(pos, end).replace(/\s*\\\n\s*/g, ' ');
  }

  private mustSurelyRun(isInPipe = false): void {
    const doubt = this.mayHaveEnded ?? this.doubt ?? (isInPipe ? 'a subshell' : undefined);
    if (doubt) throw refusal(doubt);
  }

  private command(node: Command, isInPipe: boolean): Status {
    const { variables, program } = this;
    for (const redirect of node.redirects) {
      if (redirect.type === 'HereDoc') throw refusal('a here-document');
      refuseEffectsIn(redirect.target?.parts);
    }
    const assignments = node.prefix.filter((item) => item.type === 'Assignment');
    if (!node.name) {
      if (assignments.length > 0) this.mustSurelyRun(isInPipe);
      for (const assignment of assignments) variables.set(assignment.name, variables.valueFor(assignment));
      return node.redirects.length > 0 ? 'ordinarily succeeds' : 'succeeds';
    }
    // Before a command, an assignment is for that command's environment alone.
    for (const assignment of assignments) variables.valueFor(assignment);
    if (/^(export|readonly|declare|unset|set|exit)$/.test(node.name.value)) return this.builtIn(node, isInPipe);
    const rest = node.args.filter((arg) => arg.type === 'Word');
    if (rest.length < node.args.length) throw refusal(`${quoted(node.name.text)} is not followed`);
    const words = variables.argumentsOf(node.name);
    while (rest.length > 0 && (words.length === 0 || (words.length === 1 && words[0]!.text === 'sudo')))
      words.push(...variables.argumentsOf(rest.shift()!));
    if (words[0]?.text === 'sudo') words.shift();
    if (words.length === 0) return 'succeeds';
    const name = words[0]!.text.replace(/.*\//, '');
    const loosely = [
      name,
      ...words.slice(1).map(({ text }) => text),
      ...rest.map(({ text }) => variables.putInto(text)),
    ].join(' ');
    const status = statusOf(loosely);
    if (status !== undefined) {
      for (const { parts } of rest) refuseEffectsIn(parts);
      program.passOver?.(loosely);
      return status === 'succeeds' && node.redirects.length > 0 ? 'ordinarily succeeds' : status;
    }
    this.refuseUnlessFirewall(name);
    const { changesRules, succeeds } = program.run({
      line: this.lineAt(node.pos),
      text: this.textOf(node),
      words: [...words, ...rest.flatMap((word) => variables.argumentsOf(word))],
    });
    if (changesRules) this.mustSurelyRun();
    return succeeds ? 'succeeds' : 'depends';
  }

  private refuseUnlessFirewall(name: string): void {
    // Pasted rules may lack the program. In a real script, such a line is the rest of a command that has been cut short.
    const isRule = /^-([AINPFXDREt46]|-(append|insert|policy|new))/.test(name) && !this.text.startsWith('#!');
    if (name.startsWith('-') && !isRule)
      throw new InputError(
        `${quoted(name)} is no command: a comment, or a space after the backslash, ends the one above`,
      );
    if (!isRule && !this.program.names.test(name)) throw refusal(`${quoted(name)} may change the rules`);
  }

  private builtIn(node: Command, isInPipe: boolean): Status {
    const { variables } = this;
    const name = node.name!.value;
    const text = node.args.map((arg) => arg.text).join(' ');
    if (name === 'exit' && this.mayHaveEnded && !this.doubt) return 'succeeds';
    this.mustSurelyRun(isInPipe);
    if (name === 'exit') this.hasEnded = true;
    else if (name === 'set') {
      if (!/^([-+][euxv]*(o (errexit|nounset|xtrace|pipefail))?( |$))+$/.test(text) || /(^| )-( |$)/.test(text))
        throw refusal(`"set ${text}"`);
      for (const [, sign] of text.matchAll(/([-+])(?:[uxv]*e|[uxv]*o errexit)/g)) this.endsOnFailure = sign === '-';
    } else {
      // All the values are worked out before any is set.
      const changes = node.args.map((arg) => {
        if (arg.type === 'Assignment') return [arg.name, variables.valueFor(arg)] as const;
        if (!/^\w+$/.test(arg.text)) throw refusal(`"${name}" with ${quoted(arg.text)}`);
        return [arg.text] as const;
      });
      for (const [own, value] of changes) {
        if (value !== undefined || name === 'unset') variables.set(own, value);
        if (name === 'readonly') variables.freeze(own);
      }
    }
    return 'succeeds';
  }
}

/** Hands the program its commands in turn. It refuses whatever else could change the rules. */
export function readScript(source: Source, program: Program): void {
  new Script(scriptText(source), source.file, program).read();
}
