// Plain text in LaTeX, and about how wide it comes out.

import { printable } from '../../record/printable.js';

const COMMANDS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
  '"': "{''}",
  '†': '\\dag{}',
  '‡': '\\ddag{}',
  '§': '\\S{}',
  '¶': '\\P{}',
  '≈': '$\\approx$',
  '--': '-{}-',
};

/** Points at 7 pt in Computer Modern, rounded up. The fonts of IEEE and ACM are narrower. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[,.:;'il!|[\]]/, 2.3],
  [/[ fj-]/, 2.7],
  [/[rstI()]/, 3.2],
  [/[cez]/, 3.6],
  [/[\dago/*_†‡§?]/, 4],
  [/[bdhknpquvxyJS]/, 4.5],
  [/[EFLPZ¶]/, 5.4],
  [/[ABCDHNRTUVXYw]/, 6],
  [/[MW]/, 8.1],
];
const OTHER_WIDTH = 6.6;

/** Characters beyond Latin letters are written as code points, which pdfLaTeX could not otherwise set. */
export function settable(text: string): string {
  return printable(text).replace(
    /[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ†‡§¶≈]/gu,
    (character) => `[U+${character.codePointAt(0)!.toString(16).toUpperCase()}]`,
  );
}

export function latexText(text: string): string {
  return settable(text).replace(/[\\~^<>|[\]*"&%$#_{}†‡§¶≈]|--/g, (special) => COMMANDS[special] ?? `\\${special}`);
}

export function widthOf(text: string): number {
  let width = 0;
  for (const character of settable(text)) width += WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? OTHER_WIDTH;
  return width;
}
