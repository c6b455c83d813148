import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROOT } from '../record/version.js';

/** A frame of a stack, or the line with which Node begins to report an uncaught error. */
const PLACE = /^(?:\s+at (?:.*? \(|async )?)?((?:file:\/\/)?\/.*?):(\d+)(?::\d+\)?)?$/gm;

/** Such as " (at my-engine.mjs:12)": the first place in the text that lies outside our own code. Empty if there is none. */
export function crashPlace(text: string): string {
  for (const [, where, line] of text.matchAll(PLACE)) {
    const path = where!.startsWith('file:') ? fileURLToPath(where!) : where!;
    if (!path.startsWith(`${ROOT}dist/`)) return ` (at ${relative('.', path)}:${line})`;
  }
  return '';
}
