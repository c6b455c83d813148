import type { Plot } from '../plots.js';
import type { Report } from '../report.js';
import type { Table } from '../table.js';
import { boardHtml } from './board.js';
import { htmlText, tableHtml } from './html.js';
import { scriptFor } from './script.js';
import { STYLE } from './style.js';

interface Section {
  readonly id: string;
  readonly title: string;
  readonly html: string;
}

const shown = ({ id, title, html }: Section): string =>
  `<section id="${id}"><h2>${htmlText(title)}</h2>\n${html}</section>`;
const folded = ({ id, title, html }: Section): string =>
  `<details><summary>${htmlText(title)}</summary><section id="${id}">${html}</section></details>`;
const link = ({ id, title }: Section): string => `<li><a href="#${id}">${htmlText(title)}</a></li>`;

/** One file that loads nothing else. */
export function toPage(report: Report, about: readonly string[], plots: readonly Plot[]): string {
  const { headline, scoreboard } = report;
  const bars =
    scoreboard.datasets.length > 0
      ? [{ id: 'bars', title: `Ranking: ${scoreboard.job}`, html: boardHtml(scoreboard) }]
      : [];
  const whole = (table: Table): Section => ({ ...table, html: tableHtml(table, true) });
  const claims = report.claims.map(whole);
  const opening = report.opening.map(whole);
  const details = report.details.map((table) => ({ ...table, html: tableHtml(table, false) }));
  const pictures = plots.map(({ id, title, svg }) => ({
    id: `plot-${id}`,
    title,
    html: `<div class="plot scroll">${svg}</div>`,
  }));
  const run = { id: 'run', title: 'The run', html: `<p>${about.map(htmlText).join('<br>')}</p>` };
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pec-bench results</title>
<style>${STYLE}</style>
<h1>pec-bench results</h1>
${headline.map((line, i) => `<p class="${i === 0 ? 'headline' : 'caption'}">${htmlText(line)}</p>`).join('\n')}
<div class="opening">${claims.map(shown).join('\n')}</div>
${bars.map(shown).join('')}
<div class="opening">${opening.map(shown).join('\n')}</div>
<nav><h2>Contents</h2><ul>${[...claims, ...bars, ...opening, ...details, ...pictures, run].map(link).join('\n')}</ul></nav>
<div class="details"><h2>Tables</h2>
<p><label>Find rows <input type="search" placeholder="stanford-full timeout"></label></p>
${details.map(folded).join('\n')}
</div>
${pictures.length > 0 ? `<h2>Plots</h2>\n${pictures.map(folded).join('\n')}` : ''}
${shown(run)}
<script>${scriptFor(scoreboard)}</script>
</html>
`;
}
