import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileError, InputError } from '../../rules/model/input-error.js';
import { fetchCommand } from './fetch-command.js';
import type { Origin } from './origin.js';
import { ORIGINS } from './pins.js';
import type { Patience } from './server.js';
import { Server, Unavailable } from './server.js';
import { writeAtomically } from './write-atomically.js';

export interface StoreOptions extends Patience {
  readonly dataDir?: string;
  readonly offline?: boolean;
  readonly baseUrl?: string;
  /** `total` is null if the server does not say. */
  readonly onProgress?: (file: string, received: number, total: number | null) => void;
  readonly origins?: readonly Origin[];
}

export type FileState = 'ok' | 'missing' | 'corrupt';

const DEFAULT_BASE_URL = 'https://raw.githubusercontent.com';

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'pec-bench');
}

function matchesPin(bytes: Buffer, pin: string): boolean {
  const hash = pin.startsWith('git-blob:') ? createHash('sha1').update(`blob ${bytes.length}\0`) : createHash('sha256');
  return pin.endsWith(`:${hash.update(bytes).digest('hex')}`);
}

/** The data folder. Files are named `owner/repository/path`, and are used only if they match their pins. */
export class DataStore {
  readonly folder: string;
  private readonly server: Server;

  constructor(private readonly options: StoreOptions = {}) {
    const { PEC_BENCH_DATA, PEC_BENCH_BASE_URL, PEC_BENCH_OFFLINE = '' } = process.env;
    this.folder = options.dataDir || PEC_BENCH_DATA || cacheFolder();
    this.server = new Server(options.baseUrl || PEC_BENCH_BASE_URL || DEFAULT_BASE_URL, options);
    if (options.offline ?? !/^(|0|false|no)$/i.test(PEC_BENCH_OFFLINE))
      this.server.refusal = 'downloads are off (offline)';
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  has(file: string): boolean {
    return existsSync(this.path(file));
  }

  verify(file: string): FileState {
    if (!this.has(file)) return 'missing';
    try {
      return matchesPin(readFileSync(this.path(file)), this.locate(file).pin) ? 'ok' : 'corrupt';
    } catch (error) {
      throw fileError(error, this.path(file));
    }
  }

  /** Downloads the file if it is missing. A file that fails its pin is replaced only if `repair` is set. */
  async ensure(file: string, repair = false): Promise<void> {
    const state = this.verify(file);
    if (state === 'ok') return;
    if (state === 'corrupt' && !repair) {
      throw new InputError(`does not match its pinned hash; \`${fetchCommand()}\` replaces it`, this.path(file));
    }
    const { refusal } = this.server;
    if (refusal)
      throw new Unavailable(`${file} is ${state === 'missing' ? 'not' : 'damaged'} in the data folder, and ${refusal}`);
    const { url, pin } = this.locate(file);
    const bytes = await this.server.download(url, (received, total) =>
      this.options.onProgress?.(file, received, total),
    );
    if (!matchesPin(bytes, pin)) throw new Unavailable(`${url} does not match its pinned hash, and was not stored`);
    writeAtomically(this.path(file), bytes);
  }

  private locate(file: string): { url: string; pin: string } {
    const { repository, commit, hashes } = (this.options.origins ?? ORIGINS).find((origin) =>
      file.startsWith(`${origin.repository}/`),
    )!;
    const path = file.slice(repository.length + 1);
    return { url: `${this.server.address}/${repository}/${commit}/${path}`, pin: hashes[path]! };
  }
}
