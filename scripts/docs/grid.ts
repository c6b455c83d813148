import { markdownGrid } from '../../harness/report/render-text.js';

export const grid = (columns: string[], cells: string[][]): string =>
  markdownGrid({ id: '', title: '', caption: '', columns, rows: cells });
