import { z } from 'zod';
import { lengthOf, type UpdateTrace, updateAt } from '../../../engines/shared/replay/trace.js';
import { explain } from '../../record/schema.js';
import { Executable } from '../executable.js';
import type { ReplayMeasurement, ReplayTask, RunSettings } from '../messages.js';
import { RunFailure } from '../run-failure.js';
import type { Tracker } from '../tracker.js';
import { measurePasses, type Pass } from './passes.js';

const PROTOCOL = 2;
/** A string holds at most 512 MiB, so the lines are sent in parts. */
const LINES_IN_A_PART = 50_000;
/** The pass with the censuses is not timed, and gets this many times the limit. */
const CENSUS_ALLOWANCE = 3;

function updateLines(trace: UpdateTrace): Buffer[] {
  const line = (index: number): string => {
    const { rule, isInsertion } = updateAt(trace, index);
    return `${JSON.stringify({ insert: isInsertion, ['device' in rule ? 'route' : 'entry']: rule })}\n`;
  };
  const parts: Buffer[] = [];
  for (let from = 0; from < lengthOf(trace); from += LINES_IN_A_PART) {
    const length = Math.min(LINES_IN_A_PART, lengthOf(trace) - from);
    parts.push(Buffer.from(Array.from({ length }, (_, i) => line(from + i)).join('')));
  }
  return parts;
}

function checkedReply(reply: Record<string, unknown>, updates: number): Pick<Pass, 'micros' | 'loops' | 'censuses'> {
  if ('buildSeconds' in reply && !('micros' in reply)) throw new RunFailure('unsupported', 'it speaks only protocol 1');
  const { data, error } = z
    .object({
      micros: z.array(z.number().nonnegative()).length(updates),
      loops: z.array(z.int().min(1).max(updates)),
      checkpoints: z.array(z.unknown()).default([]),
    })
    .safeParse(reply);
  if (error) throw new RunFailure('error', `bad reply: ${explain(error)}`);
  return {
    micros: Float32Array.from(data.micros),
    loops: [...new Set(data.loops)].sort((a, b) => a - b),
    censuses: data.checkpoints,
  };
}

/** Has an executable follow a trace. It times its own updates, since a pipe would cost more than most of them. */
export function replayCommand(
  argv: readonly string[],
  { trace, checkpoints }: ReplayTask,
  settings: RunSettings,
  tracker: Tracker,
): Promise<ReplayMeasurement> {
  const { timeoutSeconds, runs } = settings;
  const executable = new Executable(argv, settings, tracker);
  const [updates, lines] = [lengthOf(trace), updateLines(trace)];
  const pass = async (stops: readonly number[]): Promise<Pass> => {
    const header = {
      protocol: PROTOCOL,
      work: 'replay',
      timeoutSeconds,
      updates,
      checkpoints: stops,
      network: trace.network,
    };
    const { reply, ...cost } = await executable.ask(
      [`${JSON.stringify(header)}\n`, ...lines],
      (line) => checkedReply(line, updates),
      timeoutSeconds * (stops.length > 0 ? CENSUS_ALLOWANCE : 1),
    );
    return { ...reply, ...cost };
  };
  return measurePasses(pass, checkpoints, runs);
}
