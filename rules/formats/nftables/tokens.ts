import { isIPv6 } from 'node:net';
import { InputError, quoted } from '../../model/input-error.js';
import type { Line } from '../shared/decode.js';

/** A line of the rule file, or of a file that `depth` includes lead to. */
export interface Origin extends Line {
  readonly file: string;
  readonly depth: number;
}

export interface Token {
  /** `end` is the end of a line or a semicolon. */
  readonly kind: 'word' | 'string' | 'mark' | 'end';
  readonly text: string;
  readonly origin: Origin;
  /** Where it starts and ends in its line. */
  readonly from: number;
  readonly to: number;
}

const MAC = /[\da-f]{1,2}(:[\da-f]{1,2}){5}(?![\w:])/iy;
const MAY_BE_IPV6 = /[\da-f]{0,4}:[\da-f:.]{1,44}/iy;
const CLASS_ID = /[\da-f]{1,4}:[\da-f]{1,4}(?=[\s,;}:-]|$)/iy;
const WORD = /\d[\w.]*|@\w+,\d+,\d+|[$@]?[a-z_](?:[\w./-]|\\?\*)*/iy;
const MARK = /[!=<>]=|<<|>>|[{}()[\],.:/&|^!<>=*+-]/y;
const DEEPEST = 100;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function wordAt(text: string, at: number): string | undefined {
  const address = matchAt(MAY_BE_IPV6, text, at);
  const withColons = address && (matchAt(MAC, text, at) ?? (isIPv6(address) ? address : matchAt(CLASS_ID, text, at)));
  return withColons ?? matchAt(WORD, text, at);
}

function addTokens(origin: Origin, tokens: Token[]): void {
  const { text, number: line, file } = origin;
  let from = 0;
  const add = (kind: Token['kind'], own: string, length = own.length): void => {
    tokens.push({ kind, text: own, origin, from, to: from + length });
    from += length;
  };
  while (from < text.length && text[from] !== '#') {
    const first = text[from]!;
    if (/\s/.test(first)) from++;
    else if (first === ';') add('end', first);
    else if (first === '\\' && from === text.length - 1) return;
    else if (first === '"') {
      const end = text.indexOf('"', from + 1);
      if (end < 0) throw new InputError('a quotation is not closed', file, line);
      add('string', text.slice(from + 1, end), end + 1 - from);
    } else {
      const word = wordAt(text, from);
      const mark = word ?? matchAt(MARK, text, from);
      if (mark === undefined) throw new InputError(`${quoted(text.slice(from))} is not nftables syntax`, file, line);
      add(word === undefined ? 'mark' : 'word', mark);
    }
  }
  add('end', '');
}

/** The words and marks of a file, read one at a time. */
export class Tokens {
  private tokens: Token[] = [];
  private depth = 0;
  at = 0;

  constructor(
    lines: readonly Line[],
    private readonly file: string,
  ) {
    for (const line of lines) addTokens({ ...line, file, depth: 0 }, this.tokens);
  }

  /** Puts the lines of included files next, after the end of the current statement. */
  insert(lines: readonly Origin[]): void {
    const inserted: Token[] = [{ ...this.peek(), kind: 'end', text: '' }];
    for (const line of lines) addTokens(line, inserted);
    this.tokens = this.tokens.slice(0, this.at).concat(inserted, this.tokens.slice(this.at));
  }

  /** Where the next token stands. */
  get place(): { readonly file: string; readonly line: number } {
    const { file, number: line } = this.peek().origin;
    return { file, line };
  }

  get isDone(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(ahead = 0): Token {
    const token = this.tokens[this.at + ahead];
    if (token) return token;
    const origin = this.tokens.at(-1)?.origin ?? { text: '', number: 1, file: this.file, depth: 0 };
    return { kind: 'end', text: '', origin, from: 0, to: 0 };
  }

  /** The next word or mark. A string is never a keyword, so it gives nothing. */
  get next(): string {
    const { kind, text } = this.peek();
    return kind === 'word' || kind === 'mark' ? text : '';
  }

  /** Whether a statement ends here. */
  get isAtEnd(): boolean {
    return this.peek().kind === 'end' || this.next === '}';
  }

  take(what: string): string {
    if (this.isAtEnd) throw this.expected(what);
    return this.tokens[this.at++]!.text;
  }

  takeIf(wanted: string | RegExp): string | undefined {
    const { next } = this;
    const isWanted = typeof wanted === 'string' ? next === wanted : wanted.test(next);
    return isWanted && next !== '' ? this.tokens[this.at++]!.text : undefined;
  }

  expect(wanted: string): void {
    if (this.takeIf(wanted) === undefined) throw this.expected(`"${wanted}"`);
  }

  expected(what: string): InputError {
    const { kind, text } = this.peek();
    return new InputError(
      `expected ${what}, found ${this.isDone ? 'the end of the file: is it cut off?' : kind === 'end' ? 'the end of the statement' : quoted(text)}`,
    );
  }

  skipEnds(): void {
    while (!this.isDone && this.peek().kind === 'end') this.at++;
  }

  /** Passes over one token, or over all that stands in braces. */
  skipOne(): void {
    for (let open = 0; ; ) {
      if (this.isDone) throw this.expected('"}"');
      open += this.next === '{' ? 1 : this.next === '}' ? -1 : 0;
      this.at++;
      if (open <= 0) return;
    }
  }

  skipStatement(): void {
    while (!this.isAtEnd) this.skipOne();
  }

  nested<T>(read: () => T): T {
    if (++this.depth > DEEPEST) throw new InputError(`brackets are nested more than ${DEEPEST} deep`);
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  /** The text from that token up to the next, as written but on one line. */
  textFrom(start: number): string {
    const pieces: string[] = [];
    for (let i = start, first = start; i < this.at; i++) {
      const { origin, to } = this.tokens[i]!;
      if (i + 1 < this.at && this.tokens[i + 1]!.origin === origin) continue;
      pieces.push(origin.text.slice(this.tokens[first]!.from, to).trim());
      first = i + 1;
    }
    return pieces.filter(Boolean).join(' ');
  }
}
