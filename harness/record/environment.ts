import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import type { Environment } from './schema.js';
import { packageVersion, ROOT } from './version.js';

/** Only in a checkout of ours: an installed copy may lie inside someone else's repository. */
function commit(): string {
  const git = (...args: string[]): string =>
    execFileSync('git', args, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' }).trim();
  try {
    if (!existsSync(`${ROOT}.git`)) return 'unknown';
    return (
      git('rev-parse', 'HEAD') +
      (git('status', '--porcelain', '--', 'engines', 'rules', 'datasets', 'analysis', 'harness') ? '-modified' : '')
    );
  } catch {
    return 'unknown';
  }
}

/** A command asks several times, and each answer would start git twice. */
let knownCommit: string | undefined;

export function currentEnvironment(): Environment {
  knownCommit ??= commit();
  return {
    node: process.version,
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    commit: knownCommit,
    cores: cpus().length,
    memoryMiB: Math.round(totalmem() / 2 ** 20),
    platform: `${process.platform}-${process.arch}`,
    version: packageVersion(),
  };
}

/** Times are comparable between environments for which this is the same. */
export function describeMachine({ cpu, cores, platform, node }: Environment): string {
  return [cpu, cores && `${cores} cores`, platform, `Node ${node}`].filter(Boolean).join(', ');
}
