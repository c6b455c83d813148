// Turns a command's words into its arguments. Only plain variables that the script sets itself are put in.

import type { Assignment, Word as ShellWord, WordPart } from 'unbash';
import { InputError, quoted } from '../../../model/input-error.js';
import type { Word } from '../../../model/values/words.js';
import { NEVER_RUN } from './programs.js';

const LONGEST_VALUE = 100_000;

/** A stretch of a word. Only what an unquoted variable gives is split at spaces. */
interface Stretch {
  readonly text: string;
  readonly kind: 'plain' | 'quoted' | 'split';
}

/** Refuses the expansions that run a command or set a variable, which matter even where their text does not. */
export function refuseEffectsIn(parts: readonly WordPart[] = []): void {
  for (const part of parts) {
    if (part.type === 'CommandExpansion' || part.type === 'ProcessSubstitution')
      throw new InputError(`a command substitution: ${NEVER_RUN}`);
    if (part.type === 'ArithmeticExpansion' || (part.type === 'ParameterExpansion' && /[=?`([]/.test(part.text)))
      throw new InputError(`${quoted(part.text)} is not a plain variable: ${NEVER_RUN}`);
    if ('parts' in part) refuseEffectsIn(part.parts);
  }
}

export class Variables {
  private readonly values = new Map<string, string>();
  private readonly readOnly = new Set<string>();

  /** The value that an assignment would give. */
  valueFor({ name, value, append, index, text }: Assignment): string {
    if (value.type === 'ArrayValue' || index || name === 'IFS' || this.readOnly.has(name))
      throw new InputError(`${quoted(text)} is not an assignment to a plain variable: ${NEVER_RUN}`);
    const own =
      (append ? this.valueOf(name, `$${name}`) : '') +
      this.stretchesOf(value)
        .map((stretch) => stretch.text)
        .join('');
    if (own.length > LONGEST_VALUE) throw new InputError(`the value of ${quoted(name)} is too long`);
    return own;
  }

  set(name: string, value: string | undefined): void {
    if (value === undefined) this.values.delete(name);
    else this.values.set(name, value);
  }

  freeze(name: string): void {
    this.readOnly.add(name);
  }

  /** For text whose meaning is not needed, and whose variables therefore need not all be set. */
  putInto(text: string): string {
    return text.replace(/\$(\w+)|\$\{(\w+)\}/g, (written, bare, braced) => this.values.get(bare ?? braced) ?? written);
  }

  argumentsOf(word: ShellWord): Word[] {
    const words: { text: string; hasQuotes: boolean }[] = [];
    let isOpen = false;
    for (const { text, kind } of this.stretchesOf(word)) {
      for (const [i, piece] of (kind === 'split' ? text.split(/[ \t\n]+/) : [text]).entries()) {
        isOpen &&= i === 0;
        if (piece === '' && kind !== 'quoted') continue;
        if (!isOpen) words.push({ text: '', hasQuotes: false });
        isOpen = true;
        words.at(-1)!.text += piece;
        words.at(-1)!.hasQuotes ||= kind === 'quoted';
      }
    }
    // The program never sees the quotes, so an option in them is still an option. Free text is not.
    return words.map(({ text, hasQuotes }) => ({ text, quoted: hasQuotes && !/^(!|--?[a-z-]+)$/i.test(text) }));
  }

  private stretchesOf({ parts, value }: ShellWord): Stretch[] {
    refuseEffectsIn(parts);
    return parts?.map((part) => this.stretchOf(part)) ?? [{ text: value, kind: 'plain' }];
  }

  private stretchOf(part: WordPart): Stretch {
    switch (part.type) {
      case 'Literal':
      case 'Glob':
        if (part.text.includes('$') && part.type === 'Glob') break;
        return { text: part.value, kind: 'plain' };
      case 'SingleQuoted':
      case 'AnsiCQuoted':
        return { text: part.value, kind: 'quoted' };
      case 'DoubleQuoted':
        return { text: part.parts.map((inner) => this.stretchOf(inner).text).join(''), kind: 'quoted' };
      case 'SimpleExpansion':
      case 'ParameterExpansion':
        return {
          text: this.valueOf(/^\$(?:(\w+)|\{(\w+)\})$/.exec(part.text)?.slice(1).join('') ?? '', part.text),
          kind: 'split',
        };
    }
    throw new InputError(`the shell would expand ${quoted(part.text)}: ${NEVER_RUN}`);
  }

  private valueOf(name: string, written: string): string {
    const value = this.values.get(name);
    if (value === undefined)
      throw new InputError(`${quoted(written)} is not a plain variable that the script sets: ${NEVER_RUN}`);
    return value;
  }
}
