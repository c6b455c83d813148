// Tulkun's folders: `topology`, and in `rule_incremental` each device's starting table and `incremental_sequence`.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError, InputError, quoted } from '../../model/input-error.js';
import { unknownName } from '../../model/nearest.js';
import type { TraceBuilder } from '../../model/trace-builder.js';
import type { TraceSource } from './lines.js';
import { addressIn, eachRow, expectWords, LINKS, lengthIn } from './lines.js';

export const TULKUN_RULES = 'rule_incremental';
const SEQUENCE = 'incremental_sequence';
/** What file managers and editors leave in a folder. */
const STRAY_FILE = /^\.|~$|^(Thumbs\.db|desktop\.ini)$/i;

/** After a dot comes the subinterface. */
const portOf = (text: string): string => text.split('.', 1)[0]!;

function readChange(words: readonly string[], trace: TraceBuilder): void {
  const verb = words[1]?.toLowerCase() ?? '';
  if (!/^(insert|delete|modify)$/.test(verb)) throw new InputError(`${quoted(verb)} is not insert, delete or modify`);
  expectWords(words, `DEVICE ${verb} ADDRESS LENGTH ${verb === 'modify' ? 'OLD NEW' : 'PORT'}`);
  const [device, address, length] = [words[0]!, addressIn(words[2]!), lengthIn(words[3]!)];
  const change = (isInsertion: boolean, port: string): void =>
    trace.route(isInsertion, device, address, length, portOf(port), length);
  if (verb === 'insert') change(true, words[4]!);
  else if ((verb === 'delete' && length === 0) || !trace.hasRoute(device, address, length, portOf(words[4]!), length))
    trace.idle++;
  else {
    change(false, words[4]!);
    if (verb === 'modify') change(true, words[5]!);
  }
}

export async function readTulkun(folder: string, source: TraceSource, trace: TraceBuilder): Promise<void> {
  const devices = new Set<string>();
  await eachRow(join(folder, 'topology'), LINKS, source, (words) => {
    expectWords(words, 'DEVICE PORT DEVICE PORT');
    const [a, b] = [0, 2].map((at) => ({ device: words[at]!, port: portOf(words[at + 1]!) }));
    trace.link(a!, b!);
    trace.link(b!, a!);
    devices.add(a!.device).add(b!.device);
  });
  const rules = join(folder, TULKUN_RULES);
  const names = await readdir(rules).catch((error) => {
    throw fileError(error, rules);
  });
  for (const device of names.filter((name) => name !== SEQUENCE && !STRAY_FILE.test(name)).sort()) {
    devices.add(device);
    await eachRow(
      join(rules, device),
      { id: 'Tulkun', resembles: (line) => /^fw\b|\d+\s+\d+/i.test(line) },
      source,
      (words) => {
        if (words[0]!.toLowerCase() !== 'fw')
          throw new InputError(`the line starts with ${quoted(words[0]!)}, and not with fw`);
        expectWords(words, 'fw ADDRESS LENGTH PORT');
        trace.route(true, device, addressIn(words[1]!), lengthIn(words[2]!), portOf(words[3]!), lengthIn(words[2]!));
      },
    );
  }
  trace.checkpoint();
  trace.endLoading();
  await eachRow(
    join(rules, SEQUENCE),
    { id: 'Tulkun', resembles: (line) => /\d+\s+\d+/.test(line) },
    source,
    (words) => {
      if (!devices.has(words[0]!)) throw unknownName('device', words[0]!, [...devices]);
      readChange(words, trace);
    },
  );
}
