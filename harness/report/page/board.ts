// The place for the ranked bars, and the controls that choose what is ranked. The page's script draws the bars.

import { formatCount } from '../counts.js';
import { LARGE_PECS } from '../league/scores.js';
import type { Scoreboard } from '../league/standings.js';
import { defaultDatasets, RANKING_METHOD } from '../league/table.js';
import { htmlText } from './html.js';

type Choice = readonly [value: string | number, label: string, isChosen: boolean];

function fieldset(legend: string, type: 'checkbox' | 'radio', name: string, choices: readonly Choice[]): string {
  const inputs = choices.map(
    ([value, label, isChosen]) =>
      `<label><input type="${type}" name="${name}" value="${value}"${isChosen ? ' checked' : ''}> ${htmlText(label)}</label>`,
  );
  return `<fieldset><legend>${legend}</legend>${inputs.join(' ')}</fieldset>`;
}

function controls(board: Scoreboard): string {
  const families = [...new Set(board.datasets.map(({ family }) => family))];
  const chosen = defaultDatasets(board).map(({ family }) => family);
  const sizes: Choice[] = [
    ['all', 'Any', true],
    ['large', `At least ${formatCount(LARGE_PECS)} PECs`, false],
  ];
  return [
    fieldset(
      'Engines',
      'checkbox',
      'engine',
      board.engines.map(({ name }, i) => [i, name, true]),
    ),
    fieldset(
      'Datasets',
      'checkbox',
      'family',
      families.map((family, i) => [i, family, chosen.includes(family)]),
    ),
    ...(board.datasets.some(({ isLarge }) => isLarge) ? [fieldset('Size', 'radio', 'size', sizes)] : []),
    fieldset('Runs', 'radio', 'runs', [
      ['steady', 'Steady times', true],
      ['first', 'First runs', false],
    ]),
  ].join('\n');
}

export function boardHtml(board: Scoreboard): string {
  return `<div class="board"><div class="bars" aria-live="polite"></div><form>${controls(board)}</form></div>
<p class="caption">Shorter is faster, on a logarithmic scale. ${htmlText(RANKING_METHOD)}</p>
<details id="by-dataset"><summary>The same for each dataset</summary><div class="scroll"><table></table></div></details>`;
}
