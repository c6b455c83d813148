import { printable } from '../record/printable.js';
import type { Plot } from './plots.js';
import { leadingNumber, numericColumns, type Table } from './table.js';

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; max-width: 1500px; margin: 0 auto; padding: 0 16px 48px; }
p { max-width: 80ch; overflow-wrap: anywhere; }
.plots { display: grid; gap: 24px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 520px), 1fr)); }
.plots svg { width: 100%; max-width: 620px; height: auto; }
.filter { position: sticky; top: 0; z-index: 2; background: white; padding: 10px 0; border-bottom: 1px solid #ddd; }
input { font: inherit; padding: 4px 8px; width: min(60%, 24em); }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid #e4e4e4; text-align: left; }
th { vertical-align: bottom; border-bottom: 2px solid #444; }
th button { all: unset; cursor: pointer; }
th button:focus-visible { outline: 2px solid #0072b2; }
th[aria-sort=ascending] button::after { content: ' \\25B2'; }
th[aria-sort=descending] button::after { content: ' \\25BC'; }
tr > :first-child { position: sticky; left: 0; background: white; min-width: 10em; }
.number { text-align: right; }
.bound { min-width: 9em; color: #666; }
.short { white-space: nowrap; }
.good { color: #067647; } .bad { color: #b42318; font-weight: 600; } .marked { color: #93370d; font-weight: 600; }
.caption { color: #555; font-size: 13px; }`;

const SCRIPT = `
document.querySelector('input').addEventListener('input', ({ target }) => {
  const words = target.value.toLowerCase().split(' ');
  for (const row of document.querySelectorAll('tbody tr')) {
    row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
  }
});
for (const heading of document.querySelectorAll('th')) {
  heading.addEventListener('click', () => {
    const sign = heading.ariaSort === 'ascending' ? -1 : 1;
    for (const other of heading.parentNode.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
    const body = heading.closest('table').tBodies[0];
    const order = ({ cells: a }, { cells: b }) => {
      const [x, y] = [a[heading.cellIndex], b[heading.cellIndex]];
      if (x.dataset.value && y.dataset.value) return sign * (x.dataset.value - y.dataset.value);
      return !x.dataset.value - !y.dataset.value || sign * x.textContent.localeCompare(y.textContent);
    };
    body.append(...[...body.rows].sort(order));
  });
}`;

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

function section(table: Table): string {
  const numeric = numericColumns(table);
  const cell = (text: string, i: number): string => {
    const classes = [
      ...(numeric[i] ? ['number'] : []),
      ...TONES.flatMap(([tone, pattern]) => (pattern.test(text) ? [tone] : [])),
    ];
    const value = numeric[i] ? leadingNumber(text) : undefined;
    return `<td class="${classes.join(' ')}"${value === undefined ? '' : ` data-value="${value}"`}>${htmlText(text)}</td>`;
  };
  const headings = table.columns.map(
    (column, i) => `<th${numeric[i] ? ' class="number"' : ''}><button>${htmlText(column)}</button></th>`,
  );
  return `<h2 id="${table.id}">${htmlText(table.title)}</h2>
<div class="scroll"><table><thead><tr>${headings.join('')}</tr></thead><tbody>
${table.rows.map((row) => `<tr>${row.map(cell).join(' ')}</tr>`).join('\n')}
</tbody></table></div>
<p class="caption">${htmlText(table.caption)}</p>`;
}

/** One file that loads nothing else. */
export function toPage(about: readonly string[], plots: readonly Plot[], tables: readonly Table[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pec-bench results</title>
<style>${STYLE}</style>
<h1>pec-bench results</h1>
<p>${about.map(htmlText).join('<br>')}</p>
<div class="plots">${plots.map(({ svg }) => svg).join('\n')}</div>
<div class="filter"><label>Filter rows <input type="search" placeholder="stanford-full, timeout"></label></div>
${tables.map(section).join('\n')}
<script>${SCRIPT}</script>
</html>
`;
}
