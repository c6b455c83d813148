import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The package's folder. This file runs from dist/, or in tests from where it lies. */
export const ROOT = fileURLToPath(new URL(import.meta.url.endsWith('.js') ? '../../../' : '../../', import.meta.url));

export function packageVersion(): string {
  return JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8')).version;
}
