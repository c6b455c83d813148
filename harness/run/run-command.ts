import { z } from 'zod';
import { quoted } from '../../datasets/rules/input-error.js';
import { isIntervals } from '../../engines/shared/elements/fields.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { formatTernary } from '../../engines/shared/elements/ternary.js';
import { CHECKED_KEYS } from '../record/rows.js';
import { explain } from '../record/schema.js';
import { type RunSettings, UNSTEADY } from './messages.js';
import { RunFailure } from './run-failure.js';
import { type Sample, takeSamples } from './sampler.js';
import { Supervised } from './supervisor.js';
import { checkedCounts, type Measurement, type Tracker } from './tracker.js';

const PROTOCOL = 1;
const STANDARD_OUTPUT = 1;

const times = z.object({
  buildSeconds: z.number().nonnegative(),
  emptinessSeconds: z.number().nonnegative().nullable().default(null),
  threads: z.int().positive().default(1),
});

function request(matches: MatchSet, { seed, timeoutSeconds }: RunSettings): string {
  const layout = matches.layout.map(({ name, type, bits, labels }) => ({ name, type, bits, size: labels?.length }));
  const rows = Array.from(matches, (match) =>
    match.map((value, f) => (isIntervals(value) ? value.map(String) : formatTernary(value, layout[f]!.bits))),
  );
  return `${JSON.stringify({ protocol: PROTOCOL, seed, timeoutSeconds, layout, matches: rows })}\n`;
}

function parseReply(line: string): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(line));
  } catch {
    throw new RunFailure('error', `its output ${quoted(line)} is not a JSON object`);
  }
}

async function finalReply(engine: Supervised, tracker: Tracker): Promise<Record<string, unknown>> {
  for (;;) {
    const line = await engine.nextLine();
    if (line.trim() === '') continue;
    const reply = parseReply(line);
    if ('unsupported' in reply) throw new RunFailure('unsupported', String(reply.unsupported));
    if (!('progress' in reply)) return reply;
    tracker.report(reply.progress);
  }
}

/** Runs an executable that speaks the protocol in docs/extending.md, in a fresh process for each sample. */
export async function runCommand(
  argv: readonly string[],
  matches: MatchSet,
  settings: RunSettings,
  tracker: Tracker,
): Promise<Measurement> {
  const input = request(matches, settings);
  let first: Omit<Measurement, 'timing'> | undefined;
  let exits = true;
  const run = async (): Promise<Sample> => {
    const start = performance.now();
    const engine = new Supervised({ argv, reportFd: STANDARD_OUTPUT, isForeign: true }, settings);
    try {
      tracker.enter('build');
      engine.allow(settings.timeoutSeconds);
      // Its input stays open, so that it is still there when its memory is read.
      engine.write(input, false);
      const reply = await finalReply(engine, tracker);
      const wallSeconds = (performance.now() - start) / 1000;
      const { cpuSeconds } = engine;
      engine.checkMemory();
      engine.checkLimits();
      const { data, error } = times.safeParse(reply);
      if (error) throw new RunFailure('error', `bad reply: ${explain(error)}`);
      const counts = checkedCounts(reply);
      first ??= { counts, peakMemoryMiB: engine.peakMemoryMiB || null };
      if (CHECKED_KEYS.some((key) => counts[key] !== first!.counts[key])) throw new RunFailure('wrong', UNSTEADY);
      tracker.threads = data.threads;
      if (exits) exits = await engine.exitsCleanly();
      return { ...data, wallSeconds, cpuSeconds };
    } finally {
      await engine.dispose();
    }
  };
  const timing = await takeSamples(run, settings.runs);
  return { ...first!, timing };
}
