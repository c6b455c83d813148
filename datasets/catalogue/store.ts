import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileError, InputError } from '../rules/input-error.js';
import { ORIGINS, type Origin } from './pins.js';
import { writeAtomically } from './write-atomically.js';

export interface StoreOptions {
  readonly dataDir?: string;
  readonly offline?: boolean;
  readonly baseUrl?: string;
  /** `total` is null if the server does not say. */
  readonly onProgress?: (file: string, received: number, total: number | null) => void;
  readonly origins?: readonly Origin[];
  readonly patienceMs?: number;
}

export type FileState = 'ok' | 'missing' | 'corrupt';

/** A file could not be had. The message says why. */
export class Unavailable extends Error {}

const DEFAULT_BASE_URL = 'https://raw.githubusercontent.com';
const PATIENCE_MS = 5000;
const LARGEST_DOWNLOAD = 2 ** 28;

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
  private readonly baseUrl: string;
  /** Once set, no further download is tried. */
  private refusal: string | undefined;

  constructor(private readonly options: StoreOptions = {}) {
    const { PEC_BENCH_DATA, PEC_BENCH_BASE_URL, PEC_BENCH_OFFLINE = '' } = process.env;
    this.folder = options.dataDir || PEC_BENCH_DATA || cacheFolder();
    this.baseUrl = (options.baseUrl || PEC_BENCH_BASE_URL || DEFAULT_BASE_URL).replace(/\/+$/, '');
    if (!/^https?:\/\/./.test(this.baseUrl))
      throw new InputError('the base address must start with http:// or https://');
    if (options.offline ?? !/^(|0|false|no)$/i.test(PEC_BENCH_OFFLINE)) this.refusal = 'downloads are off (offline)';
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
      throw new InputError('does not match its pinned hash; `pec-bench datasets fetch` replaces it', this.path(file));
    }
    if (this.refusal)
      throw new Unavailable(
        `${file} is ${state === 'missing' ? 'not' : 'damaged'} in the data folder, and ${this.refusal}`,
      );
    const { url, pin } = this.locate(file);
    const bytes = await this.download(file, url);
    if (!matchesPin(bytes, pin)) throw new Unavailable(`${url} does not match its pinned hash, and was not stored`);
    writeAtomically(this.path(file), bytes);
  }

  private locate(file: string): { url: string; pin: string } {
    const { repository, commit, hashes } = (this.options.origins ?? ORIGINS).find((origin) =>
      file.startsWith(`${origin.repository}/`),
    )!;
    const path = file.slice(repository.length + 1);
    return { url: `${this.baseUrl}/${repository}/${commit}/${path}`, pin: hashes[path]! };
  }

  private async download(file: string, url: string): Promise<Buffer> {
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(), this.options.patienceMs ?? PATIENCE_MS);
    let response: Response | undefined;
    try {
      response = await fetch(url, { signal: silence.signal });
      if (!response.ok) throw this.refused(url, response);
      const total = response.headers.has('content-encoding')
        ? null
        : Number(response.headers.get('content-length')) || null;
      const chunks: Uint8Array[] = [];
      let received = 0;
      for await (const chunk of response.body ?? []) {
        timer.refresh();
        chunks.push(chunk);
        received += chunk.length;
        if (received > LARGEST_DOWNLOAD) throw new Unavailable(`${url} is far larger than any pinned file`);
        this.options.onProgress?.(file, received, total);
      }
      return Buffer.concat(chunks);
    } catch (error) {
      if (error instanceof Unavailable) throw error;
      const cause = silence.signal.aborted
        ? 'no answer'
        : (((error as Error).cause as Error | undefined)?.message ?? 'network error');
      if (!response || silence.signal.aborted) this.refusal = `${this.baseUrl} cannot be reached (${cause})`;
      throw new Unavailable(response ? `the download of ${url} was cut off (${cause})` : this.refusal);
    } finally {
      clearTimeout(timer);
      silence.abort();
    }
  }

  private refused(url: string, { status, headers }: Response): Unavailable {
    if (status === 429 || (status === 403 && headers.get('x-ratelimit-remaining') === '0')) {
      const wait = headers.get('retry-after');
      this.refusal = `the server's rate limit was hit (HTTP ${status}); try again ${Number(wait) > 0 ? `in ${Number(wait)} s` : 'later'}`;
      return new Unavailable(this.refusal);
    }
    return new Unavailable(`${url} ${status === 404 ? 'was not found' : 'was refused'} (HTTP ${status})`);
  }
}
