import type { Scoreboard } from './league/standings.js';
import type { Table } from './table.js';

export interface Report {
  /** The main finding in a sentence, and what a visitor needs to know to read on. */
  readonly headline: readonly string[];
  /** The verdicts on the paper's claims, which come before any ranking. Empty if the run cannot judge them. */
  readonly claims: readonly Table[];
  /** For the page's ranked bars. */
  readonly scoreboard: Scoreboard;
  /** The tables that a visitor came for. They are shown whole on a screen of any width. */
  readonly opening: readonly Table[];
  /** Folded away on the page. */
  readonly details: readonly Table[];
  /** For pasting into an article, and so in LaTeX only. */
  readonly latexOnly: readonly Table[];
}
