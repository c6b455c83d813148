// Finds the files that an `include` names. A rule file may come from anywhere, so only its own folder and one that the user
// names are looked into: the /etc/nftables.d that it speaks of is not this machine's.

import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { fileError, InputError } from '../../model/input-error.js';
import { contentLines, decodeText } from '../shared/decode.js';
import type { Source } from '../shared/format.js';
import type { Origin } from './tokens.js';
import { withXtRules } from './xt-comments.js';

/** As in nft. */
const DEEPEST = 16;
const MOST_FILES = 2000;
const WILDCARD = /[*?[]/;

const isWithin = (folder: string, path: string): boolean => {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
};

/** A pipe has no folder, and the root folder would open the whole machine. */
function ownFolderOf(path: string | undefined): string | undefined {
  if (path === undefined || /^\/(dev|proc)\//.test(resolve(path))) return undefined;
  const real = realpathSync(dirname(path));
  return dirname(real) === real ? undefined : dirname(path);
}

export class Includes {
  private files = 0;
  private bytes = 0;

  constructor(private readonly source: Source) {}

  /** The lines of the files, in nft's order. Undefined if they are not where we may read. */
  linesOf(name: string, from: Origin): Origin[] | undefined {
    if (from.depth >= DEEPEST)
      throw new InputError(`includes are nested more than ${DEEPEST} deep: does a file include itself?`);
    const named = this.source.options.includeDir;
    if (named !== undefined && !statSync(named, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError('no such folder', named);
    const own = ownFolderOf(this.source.path);
    const folders = [named, own].filter((folder) => folder !== undefined);
    const places = isAbsolute(name)
      ? [name, ...(named === undefined ? [] : placesInCopy(name, named))]
      : [named, from.depth > 0 ? dirname(from.file) : undefined, own].flatMap((folder) =>
          folder ? [join(folder, name)] : [],
        );
    const found = places.map((place) => filesAt(place, folders)).find((files) => files !== undefined);
    return found?.flatMap((file) => this.read(file).map((line) => ({ ...line, file, depth: from.depth + 1 })));
  }

  private read(file: string): ReturnType<typeof withXtRules> {
    const { maxInputMiB } = this.source;
    const tooLarge = (): InputError =>
      new InputError(`the included files are larger than ${maxInputMiB} MiB; raise the limit with --max-input`);
    if (++this.files > MOST_FILES) throw new InputError(`more than ${MOST_FILES} files are included`);
    if (statSync(file).size > maxInputMiB * 2 ** 20) throw tooLarge();
    let bytes: Buffer;
    try {
      bytes = readFileSync(file);
    } catch (error) {
      throw fileError(error, file);
    }
    const text = decodeText(bytes, file, maxInputMiB);
    this.bytes += text.length;
    if (this.bytes > maxInputMiB * 2 ** 20) throw tooLarge();
    return withXtRules(contentLines(text), text);
  }
}

/** The named folder may be a copy of the host's root folder, or of the folder on the way that has its name. */
function placesInCopy(path: string, copy: string): string[] {
  const parts = path.split('/');
  const at = parts.indexOf(basename(resolve(copy)));
  return [join(copy, path), ...(at > 0 ? [join(copy, ...parts.slice(at + 1))] : [])];
}

/** Undefined for a path that is missing, or that leads out of the folders, be it by a link. */
function statsWithin(path: string, folders: readonly string[]): Stats | undefined {
  if (!folders.some((folder) => isWithin(folder, path) || isWithin(realpathSync(folder), path))) return undefined;
  try {
    const real = realpathSync(path);
    return folders.some((folder) => isWithin(realpathSync(folder), real)) ? statSync(real) : undefined;
  } catch {
    return undefined;
  }
}

function filesAt(place: string, folders: readonly string[]): string[] | undefined {
  const [folder, pattern] = [dirname(place), basename(place)];
  if (!WILDCARD.test(pattern)) return statsWithin(place, folders)?.isFile() ? [place] : undefined;
  if (!statsWithin(folder, folders)?.isDirectory()) return undefined;
  const isMatch = picomatch(pattern, { nobrace: true, noextglob: true, nonegate: true });
  const files = readdirSync(folder)
    .filter((name) => isMatch(name))
    .sort()
    .map((name) => join(folder, name));
  // An empty subfolder was copied on purpose. That nothing lies beside a pasted file says nothing about its host.
  if (files.length === 0 && folders.some((own) => relative(own, folder) === '')) return undefined;
  return files.every((file) => statsWithin(file, folders)?.isFile()) ? files : undefined;
}
