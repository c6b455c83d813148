import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The package's folder, seen from dist/. */
export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

export function packageVersion(): string {
  return JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8')).version;
}
