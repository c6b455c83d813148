import { printable, toJson } from '../record/printable.js';
import { type Line, render, wantsColour } from './paint.js';

const EXIT_FINDING = 1;
export const EXIT_BAD_INPUT = 2;
/** A fault of ours must not be taken for a finding. */
export const EXIT_INTERNAL = 70;

const LINES_AT_ONCE = 1000;

let statusShown = false;

/** A line on a terminal that the next replaces. Nothing elsewhere. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY || (text === '' && !statusShown)) return;
  const room = (process.stderr.columns || 80) - 1;
  // Cut after a whole word, since half a number would mislead.
  const shown = text.length > room ? text.slice(0, room + 1).replace(/ ?\S*$/, '') || text.slice(0, room) : text;
  process.stderr.write(`\r\x1b[K${printable(shown)}`);
  statusShown = text !== '';
}

export function progressBar(share: number): string {
  return `[${'#'.repeat(Math.round(20 * Math.min(1, share))).padEnd(20, '.')}]`;
}

export function warn(message: string): void {
  showStatus('');
  process.stderr.write(`${printable(message)}\n`);
}

export function print(text: string): void {
  showStatus('');
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** A long answer is printed as it is made, so that it is never held whole. */
export function printLines(lines: Iterable<Line>): void {
  const inColour = wantsColour(process.env, process.stdout.isTTY === true);
  const waiting: Line[] = [];
  for (const line of lines) if (waiting.push(line) === LINES_AT_ONCE) print(render(waiting.splice(0), inColour));
  if (waiting.length > 0) print(render(waiting, inColour));
}

export function printJson(document: unknown): void {
  print(toJson(document, 2));
}

export function exitWithFindingIf(found: boolean): void {
  if (found) process.exitCode = EXIT_FINDING;
}

/** Output that is lost, to a full disk say, must end neither as a success nor as a finding. */
export function watchOutput(): void {
  let lost = false;
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // A reader such as `head` may leave early, and notes are not worth a run: either way it goes on.
      if (error.code === 'EPIPE' || stream === process.stderr || lost) return;
      lost = true;
      warn(`pec-bench: cannot write to standard output: ${error.message}`);
    });
  }
  process.on('exit', () => {
    if (lost) process.exitCode = EXIT_BAD_INPUT;
  });
}

export function terminalWidth(): number {
  return process.stdout.columns || Number(process.env.COLUMNS) || 80;
}
