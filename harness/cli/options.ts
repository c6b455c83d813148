import { type Command, InvalidArgumentError } from 'commander';

function numberWhere(test: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    if (text.trim() === '' || !Number.isFinite(Number(text)) || !test(Number(text)))
      throw new InvalidArgumentError(`Expected ${expected}.`);
    return Number(text);
  };
}

export const positive = numberWhere((value) => value > 0, 'a number above 0');
export const nonNegative = numberWhere((value) => value >= 0, 'a number from 0');
export const whole = numberWhere((value) => Number.isSafeInteger(value) && value > 0, 'a whole number above 0');
export const integer = numberWhere((value) => value === (value | 0), 'a 32-bit whole number');

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Splits at commas, but not at those inside a glob's braces. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text
    .split(/,(?![^{]*\})/)
    .map((item) => item.trim())
    .filter(Boolean);
  if (items.length === 0) throw new InvalidArgumentError('Expected at least one name.');
  return [...earlier, ...items];
}

export function withOwnEngineFlags(command: Command): Command {
  return command
    .option('--engine-module <path>', 'add an engine that a JavaScript module exports', repeated)
    .option('--engine-command <id=command>', 'add an engine that is an executable', repeated);
}
