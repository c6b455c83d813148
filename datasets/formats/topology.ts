import { dirname, isAbsolute, join } from 'node:path';
import { InputError, located, quoted } from '../rules/input-error.js';
import { withDefaultLimits } from '../rules/limits.js';
import { unknownName } from '../rules/nearest.js';
import type { RuleSet } from '../rules/rule-set.js';
import { splitWords } from '../rules/values/words.js';
import { contentLines, decodeText, displayName, readBytes } from './decode.js';
import { type ReadOptions, readRules, withoutPreamble } from './read.js';

/** One direction of a cable. */
export interface Link {
  readonly from: string;
  /** A port, interface or next hop, as the sender's rules name it. */
  readonly port: string;
  readonly to: string;
  /** Needed only if the receiver's rules test it. */
  readonly inPort?: string;
}

export interface Topology {
  readonly devices: Readonly<Record<string, RuleSet>>;
  readonly links: readonly Link[];
  readonly notes?: readonly string[];
}

const USAGE = '"device NAME FILE [FORMAT]" or "link DEVICE PORT DEVICE [PORT]"';

/** Reads a network file, and the rule files that it names relative to itself. */
export async function readTopology(path: string, options: ReadOptions = {}): Promise<Topology> {
  const file = displayName(path);
  const { maxInputMiB } = withDefaultLimits(options);
  const notes: string[] = [];
  const content = contentLines(decodeText(await readBytes(path, maxInputMiB), file, maxInputMiB));
  const lines = withoutPreamble(
    content,
    { id: 'network', resembles: (text) => /^(dev|link)/i.test(text) },
    file,
    notes,
  );
  const devices = new Map<string, RuleSet>();
  const links: (Link & { line: number })[] = [];
  for (const { text, number: line } of lines) {
    const [keyword, ...words] = located(file, line, () => splitWords(text)).map((word) => word.text);
    if (keyword?.toLowerCase() === 'device' && (words.length === 2 || words.length === 3)) {
      const [name, rules, format = options.format] = words as [string, string, string?];
      if (devices.has(name)) throw new InputError(`the device ${quoted(name)} is declared twice`, file, line);
      const ruleSet = await readRules(isAbsolute(rules) ? rules : join(dirname(path), rules), {
        ...options,
        format,
      }).catch((error) => {
        throw error instanceof InputError && error.line === undefined
          ? new InputError(error.message, file, line)
          : error;
      });
      devices.set(name, ruleSet);
    } else if (keyword?.toLowerCase() === 'link' && (words.length === 3 || words.length === 4)) {
      const [from, port, to, inPort] = words as [string, string, string, string?];
      links.push({ from, port, to, inPort, line });
      if (inPort !== undefined) links.push({ from: to, port: inPort, to: from, inPort: port, line });
    } else {
      throw new InputError(`${quoted(text)} is not ${USAGE}`, file, line);
    }
  }
  for (const { from, to, line } of links) {
    const unknown = [from, to].find((name) => !devices.has(name));
    if (unknown !== undefined)
      throw new InputError(unknownName('device', unknown, [...devices.keys()]).reason, file, line);
  }
  return { devices: Object.fromEntries(devices), links, notes };
}
