import { builtInEngine, builtInReplayer } from '../../engines/registry.js';
import { printable } from '../record/printable.js';

/** What tables and plots call an engine, whether plain or tuned: the paper's name for it, if it has one. */
export function labelOf(engine: string): string {
  return (builtInEngine(engine) ?? builtInReplayer(engine))?.label ?? printable(engine);
}

export const isPlain = (engine: string): boolean => builtInEngine(engine)?.variant === 'plain';

/** For a list that holds both kinds. */
export function nameOf(engine: string): string {
  return isPlain(engine) ? `${labelOf(engine)} (plain)` : labelOf(engine);
}

/** Joins names with commas and a last "and". */
export const LIST = new Intl.ListFormat('en-GB');
