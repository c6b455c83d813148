import { printable } from '../record/printable.js';
import { SCRIPT, STYLE } from './page-assets.js';
import type { Plot } from './plots.js';
import type { Report } from './table.js';
import { leadingNumber, numericColumns, panelsOf, type Table } from './table.js';

const TONES: readonly (readonly [string, RegExp])[] = [
  ['good', /^(holds|match)$/],
  ['bad', /^(does not hold|MISMATCH|wrong|error)$/],
  ['marked', /^(synthetic|substitute|too close to call)$/],
  ['bound', / timeout/],
  ['short', /^.{0,24}$/],
];

function htmlText(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** With `withHeadings`, each cell carries its heading, for a screen that is too narrow for columns. */
function grid(table: Table, withHeadings: boolean): string {
  const numeric = numericColumns(table);
  const cell = (text: string, i: number): string => {
    const classes = [
      ...(numeric[i] ? ['number'] : []),
      ...TONES.flatMap(([tone, pattern]) => (pattern.test(text) ? [tone] : [])),
    ];
    const value = numeric[i] ? leadingNumber(text) : undefined;
    const heading = withHeadings ? ` data-heading="${htmlText(table.columns[i]!)}"` : '';
    return `<td class="${classes.join(' ')}"${heading}${value === undefined ? '' : ` data-value="${value}"`}>${htmlText(text)}</td>`;
  };
  const headings = table.columns.map(
    (column, i) => `<th${numeric[i] ? ' class="number"' : ''}><button>${htmlText(column)}</button></th>`,
  );
  return `<div class="scroll"><table><thead><tr>${headings.join('')}</tr></thead><tbody>
${table.rows.map((row) => `<tr>${row.map(cell).join(' ')}</tr>`).join('\n')}
</tbody></table></div>`;
}

function section(table: Table, withHeadings: boolean): string {
  const panels = panelsOf(table).map(
    (panel) => `${table.panels ? `<h3>${htmlText(panel.title)}</h3>` : ''}${grid(panel, withHeadings)}`,
  );
  return `<section id="${table.id}"><h2>${htmlText(table.title)}</h2>
${panels.join('\n')}
<p class="caption">${htmlText(table.caption)}</p></section>`;
}

/** One file that loads nothing else. */
export function toPage(
  { headline, opening, details }: Report,
  about: readonly string[],
  plots: readonly Plot[],
): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pec-bench results</title>
<style>${STYLE}</style>
<h1>pec-bench results</h1>
${headline.map((line, i) => `<p${i === 0 ? ' class="headline"' : ''}>${htmlText(line)}</p>`).join('\n')}
<div class="opening">${opening.map((table) => section(table, true)).join('\n')}</div>
<h2>The run</h2>
<p>${about.map(htmlText).join('<br>')}</p>
${plots.map(({ svg }) => `<div class="plot scroll">${svg}</div>`).join('\n')}
<div class="details">
<div class="filter"><label>Filter the rows below <input type="search" placeholder="stanford-full, timeout"></label></div>
${details.map((table) => section(table, false)).join('\n')}
</div>
<script>${SCRIPT}</script>
</html>
`;
}
