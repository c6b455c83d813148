// What a careless or hostile engine, or a second run, must not be able to do to the results.
import { once } from 'node:events';
import { existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { workspace } from '../testing/cli.js';

const { run, start, write, path } = workspace();
const TINY = write('tiny.txt', '1*1\n11*\n*10\n');
const BENCH = `bench --file ${TINY} --runs 1`;
const stored = (name) => JSON.parse(readFileSync(path(name), 'utf8'));
const script = (id, body) => ['--engine-command', `${id}=sh ${write(`${id}.sh`, `read -r request\n${body}\n`)}`];
const answer = (counts, buildSeconds = 0.001) => `echo '${JSON.stringify({ ...counts, buildSeconds })}'`;
const isRunning = (pidFile) => {
  const stat = `/proc/${readFileSync(path(pidFile), 'utf8').trim()}/stat`;
  return existsSync(stat) && !readFileSync(stat, 'utf8').includes(') Z');
};

test('an executable is held to its exit code, its counts and our clock', async () => {
  const { code, stdout } = await run(`${BENCH} --engine sweep --out held`, [
    ...script('quitter', `${answer({ pecs: 6 })}; exit 3`),
    ...script('late-quitter', `${answer({ pecs: 6 })}; cat; exit 3`),
    ...script('stayer', `${answer({ pecs: 6 })}; sleep 1000`),
    ...script('coarse', answer({ classes: 4 })),
    ...script('boaster', `sleep 1; ${answer({ atoms: 5 }, 1e-9)}; cat`),
  ]);
  expect([code, stored('held/results.json').results.slice(1)]).toMatchObject([
    1,
    [
      { status: 'error', reason: 'exited with code 3 after it gave a result' },
      { status: 'error' },
      { status: 'ok' },
      { status: 'wrong', reason: 'classes is 4, fewer than the 5 atoms that sweep has' },
      { status: 'ok', warm: false, cpuSeconds: expect.any(Number) },
    ],
  ]);
  expect(stored('held/results.json').results[5].wallSeconds).toBeGreaterThanOrEqual(1);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/boaster: not ranked, since it reports .* a large gap.* sweep took/);
});

test('a detached child neither holds up the limit nor outlives its cell', async () => {
  const { json } = await run(`${BENCH} --engine stray --timeout 0.5 --no-ladder --json`, [
    ...script('stray', `setsid sh -c 'echo $$ > stray.pid; exec sleep 1000' & sleep 1000`),
    ...script('hidden', `env -i setsid sh -c 'echo $$ > hidden.pid; exec sleep 1000' & sleep 1000`),
  ]);
  process.kill(Number(readFileSync(path('hidden.pid'), 'utf8')));
  expect(json().results.map(({ status }) => status)).toEqual(['timeout', 'timeout']);
  await vi.waitFor(() => expect(isRunning('stray.pid')).toBe(false), 20_000);
});

test('a module that hangs on import meets --timeout', async () => {
  expect(await run(`${BENCH} --timeout 0.5 --engine-module ${write('hangs.mjs', 'for (;;);')}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('hangs.mjs: loading it went over the limit of 0.5 s'),
  });
});

test('no run into a folder loses the results of an earlier one', async () => {
  await run('paper --dataset synthetic/weak-spot --engine sharp-pec --runs 1 --out same');
  for (const engine of ['sweep', 'apv']) await run(`${BENCH} --engine ${engine} --out same`);
  const files = [
    'results.json',
    'results.previous.json',
    ...readdirSync(path('same/previous')).map((name) => `previous/${name}`),
  ];
  expect(files.map((name) => stored(`same/${name}`).results[0].engine)).toEqual(['apv', 'sweep', 'sharp-pec']);
});

test('a second run into a busy folder is refused', async () => {
  const waiter = script('waiter', `touch began; until [ -e go ]; do sleep 0.05; done; ${answer({ pecs: 6 })}`);
  const first = start([...`${BENCH} --engine waiter --out busy`.split(' '), ...waiter]);
  await vi.waitUntil(() => existsSync(path('began')), 60_000);
  const second = await run(`${BENCH} --engine sweep --out busy`);
  write('go', '');
  expect([second.code, second.stderr, await once(first, 'exit')]).toEqual([
    2,
    expect.stringContaining('another run'),
    [0, null],
  ]);
  expect(stored('busy/results.json').results).toMatchObject([{ engine: 'waiter', status: 'ok' }]);
});

test.skipIf(!existsSync('/dev/full'))('a full disk on standard output is no finding', async () => {
  const child = start(['shadowed', write('dead.txt', '0*\n00\n')], {
    stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
  });
  const stderr = (await child.stderr.toArray()).join('');
  expect([child.exitCode ?? (await once(child, 'exit'))[0], stderr]).toEqual([
    2,
    expect.stringMatching(/^pec-bench: cannot write.*ENOSPC.*\n$/),
  ]);
});

test('a password on the command line is not recorded', async () => {
  const { stdout } = await run(`${BENCH} --engine sweep --json --base-url=http://me:secret@127.0.0.1:1`);
  expect(JSON.parse(stdout).run.command).toContain('--base-url=http://127.0.0.1:1');
});

test('the checks take over a long build, and say so', async () => {
  const { json } = await run('bench --dataset azure@0.1 --engine sharp-pec,hsa-emptiness --runs 1 --no-ladder --json');
  const [donor, check] = json().results;
  expect(check).toMatchObject({
    status: 'ok',
    buildFrom: 'sharp-pec',
    buildSeconds: donor.buildSeconds,
    emptyPecs: donor.emptyPecs,
  });
  expect(check.peakMemoryMiB).toBeGreaterThanOrEqual(donor.peakMemoryMiB);
});

test('an executable that stays alive is sampled warm, and one that remembers its answers cannot win', async () => {
  const program = (id, seconds) => [
    '--engine-command',
    `${id}=python3 ${write(
      `${id}.py`,
      `import json, os, sys
seen = set()
for line in sys.stdin:
    open('${id}.pids', 'a').write(f'{os.getpid()}\\n')
    print(json.dumps({'atoms': 5, 'buildSeconds': ${seconds}, 'keepAlive': True}), flush=True)
    seen.add(line)`,
    )}`,
  ];
  const { stdout } = await run(`bench --file ${TINY} --engine steady,cache --forks 2 --out warm`, [
    ...program('steady', '0.001'),
    ...program('cache', '1e-6 if line in seen else 0.0005'),
  ]);
  expect(stored('warm/results.json').results).toMatchObject([
    { warm: true, forks: 2, doubt: null, firstRunInterval: [expect.closeTo(0.001, 9), expect.closeTo(0.001, 9)] },
    { warm: true, doubt: expect.stringContaining('carries work') },
  ]);
  expect(new Set(readFileSync(path('steady.pids'), 'utf8').trim().split('\n')).size).toBe(2);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/cache: not ranked, since it carries work.* steady took 0.001 s/);
  await run('report warm');
  expect(readFileSync(path('warm/report.md'), 'utf8')).toContain('| cache | not ranked, since it carries work');
});
