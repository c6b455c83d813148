import type { Scoreboard } from './league/standings.js';
import type { Table } from './table.js';

export interface Report {
  /** The main finding in a sentence, and what a visitor needs to know to read on. */
  readonly headline: readonly string[];
  /** For the page's ranked bars. */
  readonly scoreboard: Scoreboard;
  /** The tables that a visitor came for. They are shown whole on a screen of any width. */
  readonly opening: readonly Table[];
  /** Folded away on the page. */
  readonly details: readonly Table[];
  /** For pasting into an article, and so in LaTeX only. */
  readonly latexOnly: readonly Table[];
}
