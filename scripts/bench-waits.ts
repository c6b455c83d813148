// Times what users wait for, and writes results/waits.json. It needs the data folder, and GNU time for the peak memory.
// Given the folder of an older checkout that has been built, it times some of the jobs there too, in turns with ours.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Job, jobsIn } from './waits/jobs.js';

/** Null seconds are a timeout. */
export interface Wait {
  readonly seconds: number | null;
  readonly peakMemoryMiB: number;
}

/** The older version is timed through the command, if the job has one. */
export interface StoredWait extends Pick<Job, 'feature' | 'input'> {
  readonly command?: Wait;
  readonly library?: Wait;
  readonly older?: Wait;
}

const RUNS = 3;
/** For a job that is compared. The machine's speed swings too much for a ratio of three runs. */
const COMPARED_RUNS = 11;
/** A longer job runs once. */
const LONG_SECONDS = 5;
const LIMIT_SECONDS = 90;
const TIMED_OUT = 124;

function measure(args: readonly string[], timesItself: boolean): Wait {
  const timed = ['-f', '%e %M', 'timeout', `${LIMIT_SECONDS}`, process.execPath, ...args];
  const { status, stdout, stderr } = spawnSync('time', timed, {
    encoding: 'utf8',
    stdio: ['ignore', timesItself ? 'pipe' : 'ignore', 'pipe'],
  });
  // A command exits with 1 for a finding.
  if (![0, TIMED_OUT, ...(timesItself ? [] : [1])].includes(status!))
    throw new Error(`${args.join(' ')} failed: ${stderr}`);
  const [seconds, kibibytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return {
    seconds: status === TIMED_OUT ? null : timesItself ? Number(stdout) : seconds!,
    peakMemoryMiB: Math.round(kibibytes! / 1024),
  };
}

const secondsOf = ({ seconds }: Wait): number => seconds ?? LIMIT_SECONDS;

function waitsFor({ feature, input, command, call, isCompared }: Job, older: string | undefined): StoredWait {
  const asCommand = (root: string): Wait => measure([join(root, 'dist/harness/cli/main.js'), ...command!], false);
  const asCall = (root: string): Wait =>
    measure(['dist/scripts/waits/library-call.js', root, JSON.stringify(call)], true);
  const ways = Object.entries({
    command: command && (() => asCommand('.')),
    library: call && (() => asCall('.')),
    older: older && isCompared && (() => (command ? asCommand : asCall)(older)),
  }).flatMap(([name, run]) => (run ? [{ name, run, samples: [run()] }] : []));
  for (let round = 1; round < (isCompared ? COMPARED_RUNS : RUNS); round++)
    for (const { run, samples } of ways) if (secondsOf(samples[0]!) < LONG_SECONDS) samples.push(run());
  const medians = ways.map(({ name, samples }) => [
    name,
    samples.sort((a, b) => secondsOf(a) - secondsOf(b))[samples.length >> 1],
  ]);
  return { feature, input, ...Object.fromEntries(medians) };
}

const data = process.env.PEC_BENCH_DATA;
if (!data) throw new Error('set PEC_BENCH_DATA to the data folder');
const folder = mkdtempSync(join(tmpdir(), 'pec-bench-waits-'));
try {
  const rows = jobsIn(data, folder).map((job) => {
    const row = waitsFor(job, process.argv[2]);
    console.log(JSON.stringify(row));
    return row;
  });
  writeFileSync('results/waits.json', `${JSON.stringify(rows, null, 2)}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
