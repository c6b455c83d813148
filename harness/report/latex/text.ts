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
  '“': '{``}',
  '”': "{''}",
  '‘': '{`}',
  '†': '\\dag{}',
  '‡': '\\ddag{}',
  '§': '\\S{}',
  '¶': '\\P{}',
  '--': '-{}-',
};

/** Characters beyond Latin letters are written as code points, which pdfLaTeX could not otherwise set. */
export function settable(text: string): string {
  return printable(text).replace(
    /[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ†‡§¶“”‘]/gu,
    (character) => `[U+${character.codePointAt(0)!.toString(16).toUpperCase()}]`,
  );
}

/** LaTeX sets a straight quote as a closing one, wherever it stands. */
export const withCurledQuotes = (text: string): string =>
  text
    .replace(/(?<=^|[\s([])"/g, '“')
    .replace(/(?<=^|[\s([“])'/g, '‘')
    .replaceAll('"', '”');

export function latexText(text: string): string {
  return settable(withCurledQuotes(text)).replace(
    /[\\~^<>|[\]*“”‘&%$#_{}†‡§¶]|--/g,
    (special) => COMMANDS[special] ?? `\\${special}`,
  );
}
