import { styleText } from 'node:util';
import { isPlainAscii, printable } from '../record/printable.js';

export type Style = 'red' | 'yellow' | 'green' | 'cyan' | 'dim' | 'bold';
/** Users' text is made safe piece by piece, so that the only escape codes are ours. */
export type Line = string | readonly (string | { readonly style: Style; readonly text: string })[];

export const paint = (style: Style, text: string): { style: Style; text: string } => ({ style, text });

export function wantsColour({ NO_COLOR, FORCE_COLOR, TERM }: NodeJS.ProcessEnv, isTerminal: boolean): boolean {
  if (NO_COLOR) return false;
  return FORCE_COLOR === undefined ? isTerminal && TERM !== 'dumb' : !/^(0|false)$/.test(FORCE_COLOR);
}

function plainTextOf(line: Line): string {
  if (typeof line === 'string') return line;
  return line.reduce<string>((text, piece) => text + (typeof piece === 'string' ? piece : piece.text), '');
}

function inColours(line: Line): string {
  if (typeof line === 'string') return printable(line);
  return line
    .map((piece) =>
      typeof piece === 'string'
        ? printable(piece)
        : styleText(piece.style, printable(piece.text), { validateStream: false }),
    )
    .join('');
}

/** The lines, with a line feed after each. One look at them all is far quicker than one at each. */
export function render(lines: readonly Line[], inColour: boolean): string {
  const texts = lines.map(inColour ? inColours : plainTextOf);
  const isSafe = inColour || isPlainAscii(texts.join(''));
  return `${(isSafe ? texts : texts.map(printable)).join('\n')}\n`;
}
