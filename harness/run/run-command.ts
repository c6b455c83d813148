import { z } from 'zod';
import { isIntervals } from '../../engines/shared/elements/fields.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { formatTernary } from '../../engines/shared/elements/ternary.js';
import { CHECKED_KEYS } from '../record/rows.js';
import { explain } from '../record/schema.js';
import { Executable } from './executable.js';
import { type RunSettings, UNSTEADY } from './messages.js';
import { RunFailure } from './run-failure.js';
import { type Sample, takeSamples } from './sampler.js';
import { checkedCounts, type Measurement, type Tracker } from './tracker.js';

const PROTOCOL = 1;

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

function checkedReply(reply: Record<string, unknown>): z.infer<typeof times> & Pick<Measurement, 'counts'> {
  const { data, error } = times.safeParse(reply);
  if (error) throw new RunFailure('error', `bad reply: ${explain(error)}`);
  return { ...data, counts: checkedCounts(reply) };
}

/** Has an executable build the classes of some matches. */
export async function runCommand(
  argv: readonly string[],
  matches: MatchSet,
  settings: RunSettings,
  tracker: Tracker,
): Promise<Measurement> {
  const input = request(matches, settings);
  const executable = new Executable(argv, settings, tracker);
  let first: Omit<Measurement, 'timing'> | undefined;
  const run = async (): Promise<Sample> => {
    const { reply, wallSeconds, cpuSeconds, peakMemoryMiB } = await executable.ask([input], checkedReply);
    first ??= { counts: reply.counts, peakMemoryMiB };
    if (CHECKED_KEYS.some((key) => reply.counts[key] !== first!.counts[key])) throw new RunFailure('wrong', UNSTEADY);
    tracker.threads = reply.threads;
    return { ...reply, wallSeconds, cpuSeconds };
  };
  const timing = await takeSamples(run, settings.runs);
  return { ...first!, timing };
}
