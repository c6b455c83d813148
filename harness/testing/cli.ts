import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

const MAIN = resolve('dist/harness/cli/main.js');

/** Runs the compiled command line in a scratch folder, offline and with no data. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'pec-bench-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, PEC_BENCH_OFFLINE: '1', PEC_BENCH_DATA: join(folder, 'data') };
  const start = (args: string[], options = {}) =>
    spawn(process.execPath, [MAIN, ...args], { cwd: folder, env, ...options });
  return {
    start,
    path: (name: string) => join(folder, name),
    write(name: string, content: string) {
      writeFileSync(join(folder, name), content);
      return name;
    },
    async run(line: string, more: string[] = [], input = '') {
      const child = start([...line.split(' '), ...more]);
      const output = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr']) {
        child[name].on('data', (chunk) => {
          output[name] += chunk;
        });
      }
      child.stdin.on('error', () => {}).end(input);
      const [code] = await once(child, 'close');
      return { code, ...output, json: () => JSON.parse(output.stdout) };
    },
  };
}
