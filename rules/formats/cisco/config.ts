// Finds the access lists and object groups in a configuration, or in the output of `show access-lists`.

import { InputError, quoted, withPlace } from '../../model/input-error.js';
import { splitLines } from '../../model/lines.js';
import { CISCO_ASA, refusalOf } from '../shared/foreign.js';
import type { Source } from '../shared/format.js';
import { CISCO_PROTOCOLS } from './names.js';

export interface Entry {
  readonly line: number;
  /** Without the sequence number. */
  readonly words: readonly string[];
  readonly sequence: number | undefined;
}

export interface AccessList {
  readonly name: string;
  readonly line: number;
  readonly family: 4 | 6;
  /** Undefined for NX-OS, which has only the extended kind and does not name it. */
  readonly kind: 'standard' | 'extended' | undefined;
  /** By sequence number. */
  entries: Map<number, Entry>;
  last: number;
}

export interface Config {
  readonly lists: Map<string, AccessList>;
  readonly groups: Map<string, Entry[]>;
}

export const NAMED_LIST = /^(ip|ipv4|ipv6)\s+access-list\s+(?:(standard|extended)\s+)?(\S+)$/i;
export const SHOWN_LIST = /^(?:(standard|extended)\s+)?(ip|ipv6)\s+access\s+list\s+(\S+)(?:\s+\(.*\))?$/i;
export const NUMBERED = /^access-list\s+(\d+)\s+(?:\d+\s+)?(permit|deny|remark|dynamic)\b/i;
export const ENTRY = /^((sequence\s+|seq\s+)?\d+\s+)?(permit|deny|evaluate|dynamic)(\s|$)/i;
const GROUP =
  /^object-group\s+(?:(?:v6-)?network|(?:v6-)?service|ip(?:v6)?\s+(?:address|port)|(?:network|port)(?:\s+ipv[46])?)\s+(\S+)$/i;
const MEMBER =
  /^(\d|(host|host-info|any|range|group-object|eq|neq|lt|gt|tcp-udp|ip)(\s|$)(?!\s*[a-z-]+(\s|$).*\d+\.\d+\.)|[\da-f]*:)/i;
const REMARK = /^(\d+\s+)?(remark|description|statistics|hardware)\b/i;
/** Other things whose entries also start with `permit` or `deny`. */
const OTHER_LIST = /access[- ]list|community-list|^(role|cts|ip (igmp|mld) profile|ipv6 (nd|dhcp|mld)|arp|mac)\b/i;
/** A mistyped entry, or the second half of one that a terminal has wrapped. */
const STRAY =
  /^(\d+(\s|$)|\d+\.\d|\S+\s+(ip|tcp|udp|icmp)\s+(any|host|\d)|(eq|neq|gt|lt|range|any|host|established|log|log-input)(\s|$))/i;
const PROMPT = /^[\w.:/-]{1,63}(\([\w-]+\))?[#>]\s*/;
const COUNTS =
  /\s*(\(\d+ match(es)?\)|\[match=\d+\]|\((in)?active\)|\(time left \d+\))|,(?= wildcard bits)| wildcard bits/gi;
/** A pager rubs its prompt out with backspaces. */
const PAGER = /-{2,3} ?More ?-{2,3}|[\b]/g;
const STEP = 10;

function kindOfNumber(number: number): AccessList['kind'] {
  if (number < 100 || (number >= 1300 && number < 2000)) return 'standard';
  return number < 200 || (number >= 2000 && number < 2700) ? 'extended' : undefined;
}

function entryOf(text: string, line: number): Entry {
  const words = text
    .replace(COUNTS, '')
    .replace(/\s+[!#;].*/, '')
    .split(/\s+/);
  const at = words.findLastIndex((word) => /^seq(uence)?$/i.test(word));
  const number =
    at >= 0 ? words.splice(at, 2)[1] : /^\d+$/.test(words[0]!) && words.length > 1 ? words.shift() : undefined;
  if (number !== undefined && !/^\d{1,10}$/.test(number))
    throw new InputError(`${quoted(number)} is not a sequence number`);
  return { line, words, sequence: number === undefined ? undefined : Number(number) };
}

class ConfigReader implements Config {
  readonly lists = new Map<string, AccessList>();
  readonly groups = new Map<string, Entry[]>();
  /** What the lines belong to. `other` is a list of a kind that we do not read. */
  private within: AccessList | Entry[] | 'other' | undefined;
  private isIndented = false;
  /** In a file that was pasted with a margin, an indented line need not belong to the one above. */
  private readonly isAllIndented: boolean;
  private bannerEnd: string | undefined;

  constructor(private readonly source: Source) {
    this.isAllIndented = !/^[a-z]/im.test(source.text);
  }

  read(raw: string, line: number): void {
    if (this.skipsBanner(raw.trim())) return;
    const text = raw.replace(PAGER, '').trim().replace(PROMPT, '');
    if (text === '' || /^([!#;]|\/\/|```)/.test(text)) return;
    if (CISCO_ASA.line.test(text)) throw new InputError(refusalOf(CISCO_ASA));
    if (this.opens(text, line) || this.edits(text) || REMARK.test(text)) return;
    const { within } = this;
    const isIndented = /^\s/.test(raw);
    if (ENTRY.test(text)) {
      if (within !== 'other') this.add(this.listFor(text, line), entryOf(text, line));
      this.isIndented = isIndented;
    } else if (
      Array.isArray(within) &&
      (MEMBER.test(text) || CISCO_PROTOCOLS.has(text.split(/\s/)[0]!.toLowerCase())) &&
      !/^ip(v6)?\s+[a-z]/i.test(text)
    ) {
      within.push(entryOf(text, line));
      this.isIndented = isIndented;
    } else if (
      typeof within === 'object' &&
      (STRAY.test(text) || (isIndented && this.isIndented && !/^(exit|end)$/i.test(text) && !this.isAllIndented))
    ) {
      throw new InputError(
        `${quoted(text)} is not an entry that can be read: is it mistyped, or the rest of a wrapped line?`,
      );
    } else if (/^access-list\s+\d/i.test(text)) {
      throw new InputError(`${quoted(text)} is not "access-list NUMBER permit", "deny" or "remark"`);
    } else if (!(within === 'other' && isIndented)) {
      this.within = OTHER_LIST.test(text) && !/^match\s/i.test(text) ? 'other' : undefined;
    }
  }

  private skipsBanner(text: string): boolean {
    const [, mark, rest = text] =
      (this.bannerEnd === undefined && /^banner\s+[a-z-]+\s+(\^C|\S)(.*)$/i.exec(text)) || [];
    this.bannerEnd ??= mark;
    if (this.bannerEnd === undefined) return false;
    if (rest.includes(this.bannerEnd)) this.bannerEnd = undefined;
    return true;
  }

  get isInBanner(): boolean {
    return this.bannerEnd !== undefined;
  }

  private opens(text: string, line: number): boolean {
    const [, namedFamily, namedKind, named] = NAMED_LIST.exec(text) ?? [];
    const [, shownKind, shownFamily, shown] = SHOWN_LIST.exec(text) ?? [];
    const group = GROUP.exec(text)?.[1];
    const number = NUMBERED.exec(text)?.[1];
    const name = named ?? shown;
    if (name !== undefined && !/^(match-local-traffic|persistent)$/.test(name)) {
      const kind = (namedKind ?? shownKind)?.toLowerCase() as AccessList['kind'];
      this.within = this.list(name, line, (namedFamily ?? shownFamily)!.endsWith('6') ? 6 : 4, kind);
    } else if (group !== undefined) {
      this.within = this.groups.get(group) ?? this.groups.set(group, []).get(group)!;
    } else if (number !== undefined) {
      const kind = kindOfNumber(Number(number));
      const entry = entryOf(text.replace(/^\S+\s+\d+\s+/, ''), line);
      this.within = kind ? this.list(number, line, 4, kind) : 'other';
      if (this.within === 'other')
        this.source.notes.push(`${this.source.file}: passed over the access list ${number}, which is not for IP`);
      else if (!REMARK.test(entry.words[0]!)) this.add(this.within, entry);
    } else return false;
    this.isIndented = false;
    return true;
  }

  /** The commands that take something out, as in a change that is to be pasted into a router. */
  private edits(text: string): boolean {
    const [, family = '', removed] =
      /^no\s+(ip\w*\s+)?access-list\s+(?:standard\s+|extended\s+)?(\S+)/i.exec(text) ?? [];
    const [, renumbered, first, step] =
      /^(?:ip\s+access-list\s+resequence|resequence\s+ip\s+access-list)\s+(\S+)\s+(\d+)\s+([1-9]\d*)$/i.exec(text) ??
      [];
    const list = renumbered === undefined ? this.within : this.lists.get(`4 ${renumbered}`);
    if (removed !== undefined) this.lists.delete(`${family.includes('6') ? 6 : 4} ${removed}`);
    else if (typeof list !== 'object' || Array.isArray(list)) return false;
    else if (renumbered !== undefined) {
      list.entries = new Map(inOrder(list).map((entry, i) => [Number(first) + i * Number(step), entry]));
      list.last = Number(first) + (list.entries.size - 1) * Number(step);
    } else if (/^no\s+(\d|permit|deny|seq)/i.test(text)) {
      const { words, sequence } = entryOf(text.replace(/^no\s+/i, ''), 0);
      const same = [...list.entries].find(([, entry]) => entry.words.join() === words.join())?.[0];
      if (!list.entries.delete(sequence ?? same ?? Number(words[0])))
        throw new InputError(`the list has no entry that ${quoted(text)} takes out`);
      list.last = [...list.entries.keys()].reduce((a, b) => Math.max(a, b), 0);
    } else return false;
    return true;
  }

  private list(name: string, line: number, family: 4 | 6, kind: AccessList['kind']): AccessList {
    const key = `${family} ${name}`;
    if (!this.lists.has(key)) this.lists.set(key, { name, line, family, kind, entries: new Map(), last: 0 });
    return this.lists.get(key)!;
  }

  private listFor(text: string, line: number): AccessList {
    const { within, source } = this;
    if (typeof within === 'object' && !Array.isArray(within)) return within;
    if (this.lists.size > 0)
      throw new InputError('this entry belongs to no access list: the line above it has ended the last one');
    source.notes.push(
      `${source.file}:${line}: this is only part of an access list, since the line that names it is missing`,
    );
    const isStandard = /(permit|deny)\s+(any|host|\d+\.)/i.test(text);
    this.within = this.list('main', line, /\sipv6\s|::/i.test(text) ? 6 : 4, isStandard ? 'standard' : 'extended');
    return this.within;
  }

  private add(list: AccessList, entry: Entry): void {
    const sequence = entry.sequence ?? list.last + STEP;
    const taken = list.entries.get(sequence);
    if (taken) throw new InputError(`the sequence number ${sequence} is already used on line ${taken.line}`);
    list.entries.set(sequence, entry);
    list.last = Math.max(list.last, sequence);
  }
}

export function inOrder({ entries }: AccessList): Entry[] {
  return [...entries].sort(([a], [b]) => a - b).map(([, entry]) => entry);
}

/** It reads the whole text, since a banner can end on a line that looks like a comment. */
export function readConfig(source: Source): Config {
  const reader = new ConfigReader(source);
  const lines = splitLines(source.text);
  for (const [i, raw] of lines.entries()) {
    try {
      reader.read(raw, i + 1);
    } catch (error) {
      throw withPlace(error, source.file, i + 1);
    }
  }
  if (reader.isInBanner)
    throw new InputError('a banner is not closed: is the file cut off?', source.file, source.lines.at(-1)!.number);
  return reader;
}
