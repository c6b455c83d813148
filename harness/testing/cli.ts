import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, vi } from 'vitest';
import { runProgram } from '../cli/program.js';
import * as study from '../paper/case-study.js';

const MAIN = resolve('dist/harness/cli/main.js');
const EVENTS = ['exit', 'SIGINT', 'SIGTERM'];

const outcome = (code, output) => ({ code, ...output, json: () => JSON.parse(output.stdout) });

let lastRun = Promise.resolve();

// Tests have no data, so the case study is the same in every run of `paper`. It takes longer than their cells.
const { caseStudy } = study;
let findings: ReturnType<typeof caseStudy> | undefined;
const caseStudyOnce = (store) => (findings ??= caseStudy(store, []));

/** Runs a command in this process, which spares the start of Node. Commands take turns, since each owns `process`. */
export function runInProcess(args: string[], folder: string, env = {}) {
  const result = lastRun.then(() => runAlone(args, folder, env));
  lastRun = result.catch(() => {});
  return result;
}

async function runAlone(args: string[], folder: string, env = {}) {
  const output = { stdout: '', stderr: '' };
  const [cwd, argv] = [process.cwd(), process.argv];
  const listeners = EVENTS.flatMap((event) => process.listeners(event));
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  );
  spies.push(vi.spyOn(study, 'caseStudy').mockImplementation(caseStudyOnce));
  for (const [name, value] of Object.entries({ NO_COLOR: '1', ...env })) vi.stubEnv(name, value);
  process.chdir(folder);
  process.argv = [argv[0], MAIN, ...args];
  try {
    await runProgram();
    return outcome(process.exitCode ?? 0, output);
  } finally {
    // What the command left to do at its exit, such as to free its folder.
    for (const event of EVENTS) {
      for (const listener of process.listeners(event).filter((own) => !listeners.includes(own))) {
        if (event === 'exit') listener();
        process.off(event, listener);
      }
    }
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllEnvs();
    process.chdir(cwd);
    Object.assign(process, { argv, exitCode: undefined });
  }
}

/** Runs the command line in a scratch folder, offline and with no data. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'pec-bench-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const env = { PEC_BENCH_OFFLINE: '1', PEC_BENCH_DATA: join(folder, 'data') };
  const start = (args: string[], options = {}) =>
    spawn(process.execPath, [MAIN, ...args], { cwd: folder, env: { ...process.env, ...env }, ...options });
  return {
    start,
    path: (name: string) => join(folder, name),
    write(name: string, content: string) {
      writeFileSync(join(folder, name), content);
      return name;
    },
    /** With standard input, it is the compiled program in a process of its own. */
    async run(line: string, more: string[] = [], input?: string) {
      const args = [...line.split(' '), ...more];
      if (input === undefined) return runInProcess(args, folder, env);
      const child = start(args);
      child.stdin.on('error', () => {}).end(input);
      const [stdout, stderr, [code]] = await Promise.all([
        child.stdout.toArray(),
        child.stderr.toArray(),
        once(child, 'close'),
      ]);
      return outcome(code, { stdout: stdout.join(''), stderr: stderr.join('') });
    },
  };
}
