import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { commandLine, wordsOf } from './command-line.js';

test('a stored command gives its words back, to us as to a shell', () => {
  const args = ['paper', "py=python3 'a b.py'", '', '$HOME', 'a\\b', '"', 'x\ny'];
  const line = commandLine(args);
  expect(wordsOf(line).slice(1)).toEqual(args);
  expect(execFileSync('sh', ['-c', `printf '%s|' ${line}`], { encoding: 'utf8' })).toBe(`pec-bench|${args.join('|')}|`);
});
