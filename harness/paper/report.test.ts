import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { datasetRows } from '../report/grid.js';
import { toPage } from '../report/page.js';
import { renderPlots } from '../report/plots.js';
import { toLatex } from '../report/render-latex.js';
import { tableToCsv, toMarkdown } from '../report/render-text.js';
import { record, row } from '../testing/records.js';
import { judgeClaims } from './claims.js';
import { reportTables } from './tables.js';

const stoppedAfter = (seconds, phase = 'build') => ({
  status: 'timeout',
  buildSeconds: null,
  pecs: null,
  progress: { phase, seconds },
});

function claim(pattern, rival, provenance = 'paper') {
  const rows = [...'abcdf'].flatMap((letter) => {
    const dataset = { dataset: `diekmann/${letter}`, provenance };
    return [
      row({ ...dataset, engine: 'sharp-pec', buildSeconds: 0.5, emptinessSeconds: 0.5 }),
      row({ ...dataset, ...rival }),
    ];
  });
  return judgeClaims(datasetRows(rows)).find(({ claim }) => pattern.test(claim));
}

test('claims take a timeout as a bound, an estimate as nothing, and generated data as nothing', () => {
  const average = /80x faster than APV/;
  expect(claim(average, { engine: 'apv', buildSeconds: 90 })).toMatchObject({
    verdict: 'holds',
    figure: '90x, on 5 datasets',
  });
  expect(claim(average, { engine: 'apv', buildSeconds: 60 }).verdict).toBe('does not hold');
  expect(claim(average, { engine: 'apv', ...stoppedAfter(60) })).toMatchObject({
    verdict: 'not decided',
    figure: 'at least 60x, on 5 datasets',
  });
  expect(claim(average, { engine: 'apv', ...stoppedAfter(90) }).verdict).toBe('holds');
  expect(claim(average, { engine: 'apv', buildSeconds: 90 }, 'synthetic').verdict).toBe('not decided');
  const estimated = {
    engine: 'smt-emptiness',
    ...stoppedAfter(10, 'emptiness'),
    estimate: { seconds: 9000, low: 8000, high: 9999 },
  };
  expect(claim(/500x faster than SAT/, estimated)).toMatchObject({
    verdict: 'not decided',
    figure: 'at least 20x, on 5 datasets',
  });
});

test('a published row shows that its data is generated, and marks bounds and estimates', () => {
  const estimate = { seconds: 900, low: 800, high: 1000 };
  const tables = reportTables(
    record([
      row({ dataset: 'azure' }),
      row({ dataset: 'azure', engine: 'smt-emptiness', ...stoppedAfter(10, 'emptiness'), estimate }),
    ]),
  );
  const [cells] = tables.find(({ id }) => id === 'summary').rows;
  expect(cells.slice(0, 3)).toEqual(['Azure-DC', 'synthetic', 'n/a']);
  expect(cells).toContain('>10 timeout, est. 900 [800-1,000]');
});

test("users' text stays text in every format", async () => {
  const name = '=1+1 <script>x</script> \\input{a} 5% | _b_ 日';
  const results = [row({ dataset: name, engine: name, provenance: 'file' })];
  const table = reportTables(record(results)).find(({ id }) => id === 'further');
  expect(tableToCsv(table)).toContain("\n'=1+1");
  expect(toMarkdown(table)).toContain('&lt;script&gt;x&lt;/script&gt; \\\\input{a} 5% \\| \\_b\\_');
  expect(toLatex(table)).toContain('\\textbackslash{}input\\{a\\} 5\\% \\textbar{} \\_b\\_ {[}U+65E5{]}');
  expect(toPage([name], await renderPlots(results), [table]).match(/<script>/g)).toHaveLength(1);
});

test('the stored results open and give their tables', async () => {
  expect(reportTables(await readResults('results/paper')).map(({ id }) => id)).toEqual(
    expect.arrayContaining(['claims', 'summary', 'ternary', 'iptables', 'veriflow', 'features', 'case-study']),
  );
});
