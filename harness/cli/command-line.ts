// The command of a run, as a record stores it.

import { withoutCredentials } from '../../datasets/catalogue/address.js';

/** As a shell would need it typed. */
export function commandLine(args: readonly string[]): string {
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ['pec-bench', ...args.map(withoutCredentials).map(quote)].join(' ');
}

/** The reverse of `commandLine`. Nothing is expanded or run. */
export function wordsOf(line: string): string[] {
  const words = line.match(/(?:'[^']*'|\\'|[^\s'])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|\\(')/g, '$1$2'));
}
