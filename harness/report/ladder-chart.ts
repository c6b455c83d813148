import { printable } from '../record/printable.js';
import { type Chart, logAxis, smallMultiples } from './chart.js';
import type { DatasetRow } from './grid.js';
import { nameOf } from './names.js';

/** Each engine's time against the PECs, on its rungs and at full size. A dashed line shows its fitted growth. */
export function ladderChart(datasets: readonly DatasetRow[]): Chart {
  const values = datasets.flatMap((dataset) => {
    const { ladder, name, provenance, rungs } = dataset;
    return [...new Set(rungs.map(({ engine }) => engine))].flatMap((id) => {
      const growth = ladder.growthOf(id);
      const series = {
        dataset: `${printable(name)}${provenance === 'synthetic' ? ' (generated)' : ''}`,
        engine: nameOf(id),
      };
      const measured = [
        ...ladder.rungsOf(id),
        ...dataset.results.filter(({ engine, status }) => engine === id && status === 'ok'),
      ]
        .map(({ share, firstRunSeconds }) => ({ ...series, x: ladder.sizeAt(share) ?? 0, y: firstRunSeconds }))
        .filter(({ x, y }) => x && y);
      if (!growth) return measured;
      // The line stays within the rungs, so that it is not read as a prediction.
      const { exponent, top } = growth;
      const fitted = [1 / 8, 1].map((part) => ({
        ...series,
        x: part * top.size,
        fit: top.seconds * part ** exponent,
        label: part === 1 ? exponent.toFixed(1) : '',
      }));
      return [...measured, ...fitted];
    });
  });
  const on = (field: string, mark: object, more = {}): object => ({
    transform: [{ filter: `isValid(datum.${field})` }],
    mark,
    encoding: {
      x: logAxis('x', 'PECs'),
      y: logAxis(field, 'seconds'),
      color: { field: 'engine', title: null, sort: null, scale: { scheme: 'tableau20' } },
      ...more,
    },
  });
  const layers = [
    on('y', { type: 'point', filled: true, size: 30 }),
    on('fit', { type: 'line', strokeDash: [4, 3] }),
    on('fit', { type: 'text', dx: 12, fontSize: 10 }, { text: { field: 'label' } }),
  ];
  return {
    id: 'ladder',
    title: {
      text: 'Time against PECs, on growing shares of the matches',
      subtitle:
        'First runs. A dashed line is the fitted growth, and its number is the power of the PECs by which the time grows.',
    },
    values,
    ...smallMultiples('dataset', [...new Set(values.map(({ dataset }) => dataset))], layers, 2),
  };
}
