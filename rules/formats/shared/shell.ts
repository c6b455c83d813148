// Reads a shell script without running it. That is possible only while it goes straight down, with plain variables.
// Libraries that split shell words do not split a variable's value, which `IPT="iptables -w"` needs.
import { InputError, located, quoted } from '../../model/input-error.js';
import type { Word } from '../../model/values/words.js';
import type { Line } from './decode.js';

export interface ShellCommand {
  readonly line: number;
  /** Its whole line as written, with the lines that continue it. */
  readonly text: string;
  /** With variables put in, and without `sudo` and redirections. */
  readonly words: Word[];
}

const CONTROL =
  /^(for|while|until|select|do|done|if|then|elif|else|fi|case|esac|function|eval|source|\.|\[|\[\[|test|\{|\}|!)$/;
/** They leave the rules alone. Any other program might not. */
const HARMLESS =
  /^(echo|printf|modprobe|insmod|rmmod|depmod|sysctl|set|logger|sleep|true|:|cd|umask|clear|date|cat|tee|grep|less|more|head|tail|touch|mkdir|chmod|ip|ipset|route|ifconfig|ethtool|conntrack|ip6?tables(-legacy|-nft)?-save)$/;
/** Before `&&`, these are there to make what follows depend on the machine. */
const ASKS = /^(grep|cat|head|tail|ip|ipset|route|ifconfig|ethtool|conntrack|ip6?tables(-legacy|-nft)?-save)$/;
const SAVES = /^(service|netfilter-persistent|rc-service|ip6?tables)( \S+)? save$|^systemctl enable /;
const NEVER_RUN =
  'a script is read and never run, so run it and give the output of iptables-save or "nft list ruleset"';
const LONGEST_VALUE = 100_000;
const PIECE =
  /(?<space>\s+)|(?<redirection>(?<=^|\s)\d?>&?>?|&?>>?|<<?)|(?<operator>&&|\|\||[;|&()])|'(?<single>[^']*)'|"(?<double>(?:[^"\\]|\\.)*)"|\\(?<escaped>.)|(?<plain>(?:\$\{\w+\}|\$\(|[^\s'"\\;|&()<>])+)/y;

function joinContinued(lines: readonly Line[]): Line[] {
  const joined: { parts: string[]; number: number }[] = [];
  let goesOn = false;
  for (const { text, number } of lines) {
    if (!goesOn) joined.push({ parts: [], number });
    // A backslash at the end of a comment is part of the comment.
    goesOn = /(?<!\\)\\$/.test(text) && !/\s#[^'"]*$/.test(text);
    joined.at(-1)!.parts.push(goesOn ? text.slice(0, -1).trimEnd() : text);
  }
  if (goesOn) joined.at(-1)!.parts.push('\\');
  return joined.map(({ parts, number }) => ({ text: parts.join(' '), number }));
}

/** The words between two operators. */
interface Simple {
  readonly after: string;
  readonly pieces: Record<string, string | undefined>[];
}

function splitAtOperators(text: string): Simple[] {
  const commands: Simple[] = [{ after: ';', pieces: [] }];
  for (let at = 0; at < text.length; at = PIECE.lastIndex) {
    if (text[at] === '#' && /^$|[\s;]/.test(text[at - 1] ?? '')) break;
    PIECE.lastIndex = at;
    const piece = PIECE.exec(text)?.groups;
    if (!piece)
      throw new InputError(text[at] === '\\' ? 'the file is cut off after a backslash' : 'a quotation is not closed');
    if (/\$\(|`/.test((piece.plain ?? piece.double ?? '').replace(/\\./g, '')))
      throw new InputError(`a command substitution: ${NEVER_RUN}`);
    if (piece.redirection === '<<') throw new InputError(`a here-document: ${NEVER_RUN}`);
    if (piece.operator) commands.push({ after: piece.operator, pieces: [] });
    else commands.at(-1)!.pieces.push(piece);
  }
  return commands;
}

class Script {
  readonly commands: ShellCommand[] = [];
  hasEnded = false;
  private readonly variables = new Map<string, string>();

  constructor(private readonly program: RegExp) {}

  read({ text, number: line }: Line): void {
    const keyword = /^[a-z]+(?=\s)/.exec(text)?.[0] ?? '';
    if (CONTROL.test(keyword)) throw this.refusal(keyword);
    if (/^[\w-]+\s*\(\)/.test(text)) throw new InputError(`a function: ${NEVER_RUN}`);
    let isConditional = false;
    for (const { after, pieces } of splitAtOperators(text)) {
      isConditional &&= after !== ';';
      if (after === '(' || after === ')') throw new InputError(`a subshell: ${NEVER_RUN}`);
      const first = pieces.find((piece) => !piece.space)?.plain ?? '';
      // What it prints does not matter, so neither do its variables.
      const isHarmless = this.hasEnded || HARMLESS.test(first.replace(/.*\//, ''));
      const words = isHarmless ? [{ text: first, quoted: false }] : this.expand(pieces);
      const name = words[0]?.text.replace(/.*\//, '') ?? ':';
      isConditional ||= ASKS.test(name);
      if (isHarmless || HARMLESS.test(name) || SAVES.test([name, ...words.slice(1).map((word) => word.text)].join(' ')))
        continue;
      if (isConditional && after === '&&') throw new InputError(`a condition: ${NEVER_RUN}`);
      if (name === 'exit') this.hasEnded = after !== '||';
      else if (!this.program.test(name) && !name.startsWith('-')) throw this.refusal(name);
      else if (after === '||' || after === '|') throw new InputError(`a command after ${after}: ${NEVER_RUN}`);
      else this.commands.push({ line, text, words });
      if (/\s(-C|--check)\s/.test(text) && after === '&&') throw new InputError(`a condition: ${NEVER_RUN}`);
    }
  }

  private refusal(name: string): InputError {
    const what = /^(for|while|until|do)$/.test(name)
      ? 'a loop'
      : /^(if|case|test|\[+)$/.test(name)
        ? 'a condition'
        : undefined;
    return new InputError(`${what ?? `${quoted(name)} may change the rules`}: ${NEVER_RUN}`);
  }

  private substitute(text: string): string {
    return text.replace(
      /\\([$"\\`])|\$(\w+|\{\w+\}|[{@*#?!$])/g,
      (whole, escaped: string | undefined, name: string) => {
        const value = escaped ?? this.variables.get(name.replace(/[{}]/g, ''));
        if (value === undefined)
          throw new InputError(`${quoted(whole)} is not a plain variable that the script sets: ${NEVER_RUN}`);
        if (value.length * text.length > LONGEST_VALUE * 100 || value.length > LONGEST_VALUE)
          throw new InputError(`the value of ${quoted(whole)} is too long`);
        return value;
      },
    );
  }

  /** Carries out assignments, and gives the words that are left. */
  private expand(pieces: Simple['pieces']): Word[] {
    const words: Word[] = [];
    let word: Word | undefined;
    let isRedirected = false;
    const isAssignment = (): boolean => words.length === 0 && /^\w+=/.test(word?.text ?? '');
    const endWord = (): void => {
      if (!word) return;
      const [, name, value] = (isAssignment() && /^(\w+)=(.*)$/.exec(word.text)) || [];
      if (name !== undefined) this.variables.set(name, value!);
      else if (!isRedirected && !(words.length === 0 && /^(sudo|export|readonly|declare|local)$/.test(word.text)))
        words.push(word);
      word = undefined;
      isRedirected = false;
    };
    const add = (text: string, isQuoted: boolean): void => {
      word = { text: (word?.text ?? '') + text, quoted: isQuoted || word?.quoted === true };
    };
    for (const { plain, single, double, escaped, redirection } of pieces) {
      if (plain !== undefined) {
        const value = this.substitute(plain);
        const parts = isAssignment() || (words.length === 0 && /^\w+=/.test(plain)) ? [value] : value.split(/\s+/);
        for (const [i, part] of parts.entries()) {
          if (i > 0) endWord();
          if (part !== '') add(part, false);
        }
      } else if (single !== undefined || double !== undefined || escaped !== undefined) {
        const text = single ?? escaped ?? this.substitute(double!);
        // The program never sees the quotes, so an option in them is still an option. Free text is not.
        add(text, !/^(!|--?[a-z-]+)$/i.test(text));
      } else {
        endWord();
        isRedirected ||= redirection !== undefined;
      }
    }
    endWord();
    // `export NAME` runs nothing.
    return words.every(({ text }) => this.variables.has(text)) ? [] : words;
  }
}

/** The commands that run this program. It refuses whatever else could change the rules. */
export function commandsIn(lines: readonly Line[], file: string, program: RegExp): ShellCommand[] {
  const script = new Script(program);
  for (const line of joinContinued(lines)) if (!script.hasEnded) located(file, line.number, () => script.read(line));
  return script.commands;
}

/** Whether this line could only stand in a script. */
export function isShell(line: string): boolean {
  const name = /^(sudo\s+)?(\S*\/)?(\S+)/.exec(line)?.[3] ?? '';
  return (
    /^(export\s+|readonly\s+)?\w+=|^"?\$[{\w]|^[\w-]+\s*\(\)/.test(line) || CONTROL.test(name) || HARMLESS.test(name)
  );
}
