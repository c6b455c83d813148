// In the two plainest formats, whatever follows the match is its action. A guess that a file is one of those is only safe
// if nothing there could be a condition or a metric.
import { InputError, quoted } from '../../model/input-error.js';
import type { Source } from './format.js';

const NETWORK = /^[\da-f.:]+\/[\d.]+$|^255\.[\d.]+$|^[\d.]{7,}-[\d.]{7,}$/i;
const ADDRESS = /^\d+\.\d+\.\d+\.\d+$|^[\da-f]*:[\da-f.:]*:[\da-f.]*$/i;
const KEYWORDS = 'tcp|udp|icmp|any|eq|from|src|dst|[sd]?port|metric|priority|prio|table|vrf|ge|le';
const CONDITION = new RegExp(`^(${KEYWORDS})$|=`, 'i');
const NUMBER = /^[\d*x:/-]*\d[\d*x:/-]*$/i;
const VERDICT = /^(permit|deny|accept|allow|reject|drop)$/i;
/** Words after which a number is a place to send to. */
const SENDS = /^(fwd|forward|out|output|port|to|via|as|vlan|tunnel|queue|group)$/i;

/** A pattern, in any letter case, for a last word of a line that `check` has nothing to say about. */
export const HARMLESS_WORD = `(?!255\\.|(?:${KEYWORDS})\\b)[\\w.]+`;
const HARMLESS = new RegExp(`^${HARMLESS_WORD}$`, 'i');

/** Looks at each different action of a file once. */
export class LastColumns {
  private readonly seen = new Set<string>();
  private hasNoted = false;

  constructor(
    private readonly source: Source,
    private readonly format: string,
  ) {}

  check(action: string, line: number): void {
    if (HARMLESS.test(action) || this.seen.has(action)) return;
    this.seen.add(action);
    const { isGuessed, file, notes } = this.source;
    const words = action.split(' ');
    if (words.length === 2 && SENDS.test(words[0]!)) return;
    const isData = (word: string): boolean =>
      NETWORK.test(word) || CONDITION.test(word) || (words.length > 1 && (NUMBER.test(word) || VERDICT.test(word)));
    const addresses = words.filter((word) => ADDRESS.test(word));
    const strange = words.find(isData) ?? addresses[1];
    if (isGuessed && strange !== undefined) {
      throw new InputError(
        `the column ${quoted(strange)} may be a condition or a metric; save the file as CSV with a header. If it is only a part of the action, add --format ${this.format}`,
      );
    }
    const isNextHop = words.length === 2 && addresses.length === 1;
    if (this.hasNoted || words.length === 1 || isNextHop) return;
    this.hasNoted = true;
    notes.push(`${file}:${line}: the last columns, such as ${quoted(action)}, are taken together as the action`);
  }
}
