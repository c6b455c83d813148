import { z } from 'zod';
import { isIntervals } from '../../../engines/shared/elements/fields.js';
import type { MatchSet } from '../../../engines/shared/elements/match-set.js';
import { formatTernary } from '../../../engines/shared/elements/ternary.js';
import type { Measurement, RunSettings } from '../protocol.js';
import { type BuildRun, measureBuilds } from '../sampling/builds.js';
import { SYSTEM_CLOCK } from '../sampling/clock.js';
import { checked, checkedCounts } from '../supervisor/engine-reports.js';
import type { Executable } from '../supervisor/executable.js';
import type { Fork } from './work.js';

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

/** Has an executable build the classes of some matches. */
export function buildByExecutable(
  executable: Executable,
  { task, settings, tracker }: Fork<{ readonly matches: MatchSet }>,
): Promise<Measurement> {
  const usualRequest = request(task.matches, settings);
  const build = async (matches: MatchSet): Promise<BuildRun> => {
    const { reply, ...cost } = await executable.ask(
      [matches === task.matches ? usualRequest : request(matches, settings)],
      (line) => ({ ...checked(times, line, 'bad reply'), counts: checkedCounts(line) }),
    );
    tracker.threads = reply.threads;
    return { ...reply, ...cost };
  };
  return measureBuilds(build, task.matches, { clock: SYSTEM_CLOCK, runs: settings.runs, isOutside: true });
}
