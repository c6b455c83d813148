import { constants } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { fileError, InputError } from '../../model/input-error.js';
import { countLineFeeds, plainText } from '../../model/lines.js';

const MIB = 2 ** 20;

function tooLarge(file: string, maxInputMiB: number): InputError {
  return new InputError(`larger than ${maxInputMiB} MiB; raise the limit with --max-input`, file);
}

export function displayName(path: string): string {
  return path === '-' ? '(standard input)' : path;
}

/** A file's bytes, or those of standard input for `-`. */
export async function readBytes(path: string, maxInputMiB: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path, { highWaterMark: MIB })) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > maxInputMiB * MIB) throw tooLarge(displayName(path), maxInputMiB);
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError(error, displayName(path));
  }
  return Buffer.concat(chunks);
}

function gunzip(bytes: Buffer, file: string, maxInputMiB: number): Buffer {
  try {
    return gunzipSync(bytes, {
      chunkSize: MIB,
      maxOutputLength: Math.min(Math.ceil(maxInputMiB * MIB), constants.MAX_LENGTH),
    });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(file, maxInputMiB);
    throw new InputError(`the gzip data is damaged or cut off (${(error as Error).message})`, file);
  }
}

/** Text from bytes, gzipped or not. Every format's syntax is ASCII, so a legacy code page can only garble a comment or a name. */
export function decodeText(data: Uint8Array, file: string, maxInputMiB: number): string {
  let bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzip(bytes, file, maxInputMiB);
  if (bytes.length > constants.MAX_STRING_LENGTH) throw new InputError('too large to hold as text (512 MiB)', file);
  const text = legacyHookDecode(bytes, 'utf-8');
  if (text.includes('\0'))
    throw new InputError('holds NUL bytes: save it as UTF-8, or as UTF-16 with a byte-order mark', file);
  return text;
}

/** Consecutive lines, each with its line feed. */
export interface Run {
  readonly text: string;
  readonly firstLine: number;
  readonly lines: number;
}

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
  /** Set if it stands for a run of lines, of which it is the first. */
  readonly run?: Run;
}

/** Formats and titles are told by the first lines, so those never stand in a run. */
const FIRST_LINES = 1024;
const [SHORTEST_RUN, LONGEST_RUN] = [16, 1024];

/** The lines that are neither blank, comments nor Markdown fences, trimmed. Those that match one pattern of `plainest` may come in runs. */
export function contentLines(whole: string, plainest: readonly string[] = []): Line[] {
  const text = plainText(whole);
  const patterns = plainest.map((line) => `(?:${line}\\n){${SHORTEST_RUN},${LONGEST_RUN}}`);
  const runs = patterns.length > 0 && new RegExp(patterns.join('|'), 'iy');
  const lines: Line[] = [];
  for (let start = 0, number = 1, nextTry = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const trimmed = text.slice(start, end).trim();
    if (runs && lines.length >= FIRST_LINES && number >= nextTry) {
      runs.lastIndex = start;
      if (runs.test(text)) {
        const taken = text.slice(start, runs.lastIndex);
        const run = { text: taken, firstLine: number, lines: countLineFeeds(taken) };
        lines.push({ text: trimmed, number, run });
        start = runs.lastIndex;
        number += run.lines;
        continue;
      }
      nextTry = number + SHORTEST_RUN;
    }
    const isFence = trimmed[0] === '`' && /^```\w*$/.test(trimmed);
    if (trimmed !== '' && trimmed[0] !== '#' && !isFence) lines.push({ text: trimmed, number });
    start = end;
    number++;
  }
  return lines;
}

/** Whether more than this many lines are neither blank nor comments. It takes no memory, so it can come first. */
export function hasMoreLines(text: string, most: number): boolean {
  if (text.length <= 2 * most || (!text.includes('\r') && countLineFeeds(text) < most)) return false;
  const content = /^[ \t]*[^\s#;!]/gm;
  for (let lines = 0; lines <= most; lines++) if (!content.test(text)) return false;
  return true;
}
