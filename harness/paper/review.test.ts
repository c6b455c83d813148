// What a reviewer can do with a spreadsheet: work out each verdict's figure from the CSV tables, with none of the judge's code.

import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { tableToCsv } from '../report/render-text.js';
import { reportOf } from './report.js';

/** The tables have three digits, so a ratio of two cells may be off by this much. */
const ROUNDING = 1.015;
const STANFORD = 'Stanford-Full/All';

const mean = (ratios) => ratios.reduce((a, b) => a + b) / ratios.length;
const median = (ratios) => ratios.toSorted((a, b) => a - b)[(ratios.length - 1) >> 1];
const share = (factor) => (ratios) => Math.round(100 * mean(ratios.map((ratio) => Number(ratio >= factor))));

/** Each has the rival's column, and #PEC's columns. */
const APV = ['APV', ['#PEC', 'Card.']];
const DDNF = ['ddNF', ['#PEC']];
const [SAT, BDD] = ['SAT', 'BDD'].map((rival) => [rival, ['Card.']]);

/** By the words of a claim: the columns, their unit, and either a statistic or the rows. */
const RECIPES = [
  [/APV \(abstract/, APV, 's', median],
  [/SAT \(intro/, SAT, 's', median],
  [/BDDs \(intro/, BDD, 's', median],
  [/APV on 95%/, APV, 's', share(10)],
  [/APV on 25%/, APV, 's', share(100)],
  [/APV on average/, APV, 's', mean],
  [/same memory/, ['APV', ['Card.']], 'MiB', mean],
  [/ddNF on every/, DDNF, 's', share(1)],
  [/over 10x faster than ddNF/, DDNF, 's', ['Azure-DC', STANFORD]],
  [/about 30x/, DDNF, 's', ['Azure-DC']],
  [/operations/, DDNF, 'operations', [STANFORD]],
  [/SAT on 95%/, SAT, 's', share(10)],
  [/SAT on average/, SAT, 's', mean],
  [/BDDs on 95%/, BDD, 's', share(10)],
  [/BDDs on average/, BDD, 's', mean],
  [/127x/, BDD, 's', [STANFORD]],
];

/** The paper leaves out what takes under 100 ms. For a check, that is the time of #PEC. */
function isWorthTiming(row, rival) {
  const seconds = (name) => Number(row[`${name} (paper s)`].replace('<1ms', '0') || Number.NaN);
  const sharpPec = seconds('#PEC') + (rival === 'ddNF' ? 0 : seconds('Card.'));
  if (Number.isNaN(seconds(rival))) return false;
  return sharpPec > 0.1 || ((rival === 'APV' || rival === 'ddNF') && seconds(rival) > 0.1);
}

/** For each figure of the claim, the least and the most that the rounded cells allow. */
function recomputed(claim, tables, suffix) {
  const around = (of) => [of(1 / ROUNDING), of(ROUNDING)];
  if (claim.includes('Veriflow')) {
    const column = claim.includes('memory') ? 'Memory (MiB)' : 'Time (s)';
    const cell = (engine) => tables.veriflow.find(({ Engine }) => Engine === engine)[column];
    return [around((error) => (error * cell('veriflow')) / cell(suffix ? 'sharp-pec' : 'sharp-pec-plain'))];
  }
  const [, [rival, own], unit, over] = RECIPES.find(([words]) => words.test(claim));
  const rows = [...tables[`ternary${suffix}`], ...tables[`iptables${suffix}`]];
  const ratioOn = (name) => {
    const row = rows.find(({ Dataset }) => Dataset === name);
    return row[`${rival} (${unit})`] / own.reduce((sum, column) => sum + Number(row[`${column} (${unit})`]), 0);
  };
  if (Array.isArray(over)) return over.map((name) => around((error) => error * ratioOn(name)));
  const chosen = tables.published.filter((row) => isWorthTiming(row, rival));
  return [around((error) => over(chosen.map(({ Dataset }) => error * ratioOn(Dataset))))];
}

/** So that the claims about SAT are checked even in a record that has only the WebAssembly Z3. */
function withNativeZ3({ results, ...record }) {
  if (results.some(({ engine }) => engine === 'smt-emptiness-native')) return { results, ...record };
  const native = (row) => ({
    ...row,
    engine: 'smt-emptiness-native',
    status: 'ok',
    emptinessSeconds: row.emptinessSeconds ?? 700,
    buildSeconds: 3,
    firstBuildSeconds: 3,
  });
  return {
    ...record,
    results: results.map((row) =>
      row.engine === 'smt-emptiness-plain' && row.status !== 'unavailable' ? native(row) : row,
    ),
  };
}

test("each verdict's figure follows from the CSV tables alone", async () => {
  const { claims, details } = reportOf(withNativeZ3(await readResults('results/paper')));
  const tables = Object.fromEntries(
    [...claims, ...details].map((table) => [table.id, parse(tableToCsv(table), { columns: true })]),
  );
  const verdicts = [...tables['headline-claims'], ...tables.claims].flatMap((row) => [
    [row.Claim, row['Here (plain)'], ''],
    // No tuned verdict rests on the WebAssembly Z3.
    ...(row.Claim.includes('SAT') ? [] : [[row.Claim, row.Here, '-tuned']]),
  ]);
  const wrong = verdicts.flatMap(([claim, shown, suffix]) => {
    const figures = shown.split(' and ').map((figure) => Number.parseFloat(figure.replaceAll(',', '')));
    const ranges = recomputed(claim, tables, suffix);
    const agrees = ranges.every(([low, high], i) => low <= figures[i] && figures[i] <= high);
    return agrees && ranges.length === figures.length ? [] : [{ claim, suffix, shown, ranges }];
  });
  expect([verdicts.length, wrong]).toEqual([33, []]);
});
