// Pasted output often follows the command that printed it, which may be all that tells its table or its address family.

import { splitLines } from '../../model/lines.js';
import type { Line } from './decode.js';
import { typedAtPrompt } from './preamble.js';

export class CommandsAbove {
  private readonly commands: Line[] = [];

  /** `pattern` must match a command from the program's name on. A lone `#` before it is taken for root's prompt. */
  constructor(text: string, pattern: RegExp) {
    for (const [i, raw] of splitLines(text).entries()) {
      const line = raw.trim();
      if (/^[-:\d]/.test(line)) continue;
      const typed = (typedAtPrompt(line) ?? line.replace(/^#\s*/, '')).replace(/^(sudo\s+)?(\S*\/)?/, '');
      if (pattern.test(typed)) this.commands.push({ text: typed, number: i + 1 });
    }
  }

  /** The last one before this line. */
  at(line: number): Line | undefined {
    return this.commands.findLast(({ number }) => number < line);
  }
}
