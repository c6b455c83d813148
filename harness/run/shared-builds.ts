import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from '../record/schema.js';
import type { Contender } from './contenders.js';
import type { BuildCost, Sharing } from './messages.js';

/** One cell's part in a first phase that several engines have in common. */
export interface SharedSlot {
  readonly fd: number;
  readonly sharing: Sharing;
  /** Set if this cell takes the phase over. */
  readonly donor?: Donor;
  fill(cost: BuildCost): void;
}

type Donor = BuildCost & { readonly engine: string };

/** A file with no name, so that nothing is left behind however we end. Undefined if there is nowhere to put one. */
function scratchFile(): number | undefined {
  const path = join(tmpdir(), `pec-bench-${randomUUID()}`);
  try {
    const fd = openSync(path, 'wx+', 0o600);
    rmSync(path);
    return fd;
  } catch {
    return undefined;
  }
}

/** The long first phases on one dataset, so that engines which differ only in their second need not repeat them. */
export class SharedBuilds {
  private readonly builds = new Map<string, { fd?: number; donor?: Donor; timedOut?: Result }>();

  /** `later` are the engines that will run after this one. */
  slotFor({ id, sharesBuild, resumes }: Contender, later: readonly Contender[]): SharedSlot | undefined {
    if (sharesBuild === undefined) return undefined;
    const build = this.builds.get(sharesBuild) ?? {};
    this.builds.set(sharesBuild, build);
    const { donor } = build;
    if (donor ? !resumes : !later.some((other) => other.resumes && other.sharesBuild === sharesBuild)) return undefined;
    build.fd ??= scratchFile();
    if (build.fd === undefined) return undefined;
    return {
      fd: build.fd,
      sharing: donor ? { gives: false, buildSeconds: donor.buildSeconds } : { gives: true },
      donor,
      fill(cost) {
        build.donor = { ...cost, engine: id };
      },
    };
  }

  /** Hears of each finished cell. */
  note({ sharesBuild = '' }: Contender, row: Result): void {
    const build = this.builds.get(sharesBuild);
    if (build && row.status === 'timeout' && row.progress?.phase === 'build') build.timedOut ??= row;
  }

  /** The row that an engine would get, if its first phase has just timed out for another. */
  foregoneRow({ id, sharesBuild = '' }: Contender): Result | undefined {
    const row = this.builds.get(sharesBuild)?.timedOut;
    return row && { ...row, engine: id, buildFrom: row.engine };
  }

  close(): void {
    for (const { fd } of this.builds.values()) if (fd !== undefined) closeSync(fd);
  }
}
