import type { Device } from '../../model/device.js';
import { withPlace } from '../../model/input-error.js';
import type { RouteList } from '../../model/route-list.js';
import type { Semantics } from '../../model/semantics.js';
import type { Watch } from '../../model/watch.js';

import type { Line, Run } from './decode.js';

export interface FormatOptions {
  /** iptables: `paper` is only for reproducing the paper's tables. */
  readonly reading?: 'exact' | 'paper';
  /** Route tables and nftables: keep one address family of a file that has both. */
  readonly family?: 4 | 6;
  /** Hassel: the header layout, which the files do not state. */
  readonly layout?: 'stanford' | 'azure' | 'raw';
  /** CSV: which end of the `priority` column wins. It is needed where that changes an answer. */
  readonly priority?: 'highest' | 'lowest';
  /** nftables: a folder from which `include` may read, besides the rule file's own. */
  readonly includeDir?: string;
}

export interface CommandsAbove {
  /** The last command before this line that has output below it, from the program's name on. */
  at(line: number): Line | undefined;
}

export interface Source {
  readonly file: string;
  /** Without blank lines, comments, titles and prompts. */
  readonly lines: readonly Line[];
  readonly text: string;
  readonly above: CommandsAbove;
  readonly options: FormatOptions;
  /** Nobody named the format, so a reader must not make sense of what may be another. */
  readonly isGuessed: boolean;
  readonly maxRules: number;
  readonly maxInputMiB: number;
  /** Set if the text was read from a file on this machine, and was not pasted or piped in. */
  readonly path?: string;
  /** For anything passed over or decided. */
  readonly notes: string[];
  readonly onProgress?: Watch['onProgress'];
}

/** The commands that print a format. */
export interface Listing {
  /** Matches from the program's name on. */
  readonly command: RegExp;
  /** The words that say which of a host's separate tables it prints: a VRF, a bridge or a back end. */
  placeOf?(command: string): string | undefined;
  /** Matches a command that picks only some of the rules. */
  readonly excerpt?: RegExp;
  /** Matches a filter, after a pipe, that leaves no rule out. */
  readonly wholeFilter?: RegExp;
}

export interface Format {
  readonly id: string;
  /** On a file of unknown format, lower ranks are tried first. The more a syntax gives itself away, the lower. */
  readonly guessRank: number;
  readonly semantics?: Semantics;
  /** Whether this line gives the format away. */
  identifies(line: string): boolean;
  /** Whether this line is meant as data, even if it is malformed. Such a line is never taken for a title. */
  resembles(line: string): boolean;
  /** Whether this, typed at a prompt, changes the rules. It is then data, and the prompt is dropped. */
  isCommand?(typed: string): boolean;
  readonly listing?: Listing;
  /** Whether this is a row under that header, however much it looks like a prompt. */
  isRow?(line: string, header: string): boolean;
  /** Lines that start with `;`, `!` or `//` are comments unless this is set. */
  readonly onlyHashComments?: boolean;
  /** Whether its plainest lines may come in runs. It may then give a list in the place of rules. */
  readonly takesRuns?: boolean;
  read(source: Source): Reading | RouteList;
}

export type Reading = Omit<Device, 'format' | 'file' | 'notes' | 'semantics' | 'source'>;

const REPORT_EVERY = 4096;

/** Reads each line, so that an error names it. */
export function eachLine(source: Source, read: (text: string, line: number, run?: Run) => void): void {
  const { lines, file, onProgress } = source;
  for (let done = 0; done < lines.length; done++) {
    const { text, number, run } = lines[done]!;
    if (done % REPORT_EVERY === 0) onProgress?.({ task: `Reading ${file}`, done, total: lines.length });
    try {
      read(text, number, run);
    } catch (error) {
      throw withPlace(error, file, number);
    }
  }
}

export function withoutComment(text: string): string {
  const start = text.search(/\s(#|;|\/\/)/);
  return start < 0 ? text : text.slice(0, start).trimEnd();
}
