// The report page's style and behaviour.

export const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; max-width: 1500px; margin: 0 auto; padding: 0 16px 48px; }
p { max-width: 80ch; overflow-wrap: anywhere; }
.headline { font-size: 19px; }
.plot { margin: 24px 0; }
h3 { font-size: 14px; margin: 16px 0 4px; }
.filter { position: sticky; top: 0; z-index: 2; background: white; padding: 10px 0; border-bottom: 1px solid #ddd; }
input { font: inherit; padding: 4px 8px; width: min(60%, 24em); }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 6px; border-bottom: 1px solid #e4e4e4; text-align: left; }
th { vertical-align: bottom; border-bottom: 2px solid #444; }
th button { all: unset; cursor: pointer; }
th button:focus-visible { outline: 2px solid #0072b2; }
th[aria-sort=ascending] button::after { content: ' \\25B2'; }
th[aria-sort=descending] button::after { content: ' \\25BC'; }
tr > :first-child { position: sticky; left: 0; background: white; min-width: 9em; }
.number { text-align: right; }
.bound { min-width: 6em; color: #666; }
.short { white-space: nowrap; }
.good { color: #067647; } .bad { color: #b42318; font-weight: 600; } .marked { color: #93370d; font-weight: 600; }
.caption { color: #555; font-size: 13px; }
.opening table { font-size: 14px; }
@media (max-width: 800px) {
  .opening thead { display: none; }
  .opening table, .opening tbody, .opening tr, .opening td { display: block; }
  .opening tr { border-bottom: 1px solid #ccc; padding: 6px 0; }
  .opening td { position: static; border: 0; padding: 1px 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
  .opening td:first-child { font-weight: 600; }
  .opening td + td::before { content: attr(data-heading) ': '; color: #555; font-weight: normal; }
}`;

export const SCRIPT = `
document.querySelector('input').addEventListener('input', ({ target }) => {
  const words = target.value.toLowerCase().split(' ');
  for (const row of document.querySelectorAll('.details tbody tr')) {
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
