import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { toPage } from '../report/page.js';
import { renderPlots } from '../report/plots.js';
import { toLatex } from '../report/render-latex.js';
import { tableToCsv, toMarkdown } from '../report/render-text.js';
import { record, row, stoppedAfter } from '../testing/records.js';
import { reportOf } from './report.js';

const reportTables = (stored) => [reportOf(stored).opening, reportOf(stored).details].flat();
const pageOf = async (name, results, table) =>
  toPage({ headline: [name], opening: [table], details: [table] }, [name], await renderPlots(results));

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
  expect((await pageOf(name, results, table)).match(/<script>/g)).toHaveLength(1);
});

test('the stored results open and give their tables', async () => {
  expect(reportTables(await readResults('results/paper')).map(({ id }) => id)).toEqual(
    expect.arrayContaining(['claims', 'summary', 'ternary', 'iptables', 'veriflow', 'features', 'case-study']),
  );
});

test("the paper's tables come from the plain engines, with the published figure beside ours", () => {
  const onA = (engine, buildSeconds) => row({ dataset: 'diekmann/g', provenance: 'paper', engine, buildSeconds });
  const tables = reportTables(record([onA('apv', 7), onA('apv-plain', 50)]));
  const cell = (id, heading) => {
    const { columns, rows } = tables.find((table) => table.id === id);
    return rows[0][columns.indexOf(heading)];
  };
  expect([cell('iptables', 'APV (s)'), cell('iptables', 'APV (paper s)'), cell('iptables-tuned', 'APV (s)')]).toEqual([
    '50',
    '2,385',
    '7',
  ]);
  expect(tableToCsv(tables[0])).toMatch(/^Claim,Here,Verdict,Here \(plain\),Verdict \(plain\)\n/);
});

test('terminal escapes in a name reach no format', async () => {
  const name = 'a\x1b[2J\x9b\u202eb';
  const results = [row({ dataset: name, engine: name, provenance: 'file', firstRunSeconds: 1 })];
  const table = reportTables(record(results)).find(({ id }) => id === 'further');
  const outputs = [tableToCsv(table), toMarkdown(table), toLatex(table), await pageOf(name, results, table)];
  expect(outputs.filter((text) => [...'\x1b\x9b\u202e'].some((byte) => text.includes(byte)))).toEqual([]);
});

test('the report opens on the rows that reproduce, the claims and the ranking', () => {
  const onPaper = (dataset, fields) => row({ dataset, provenance: 'paper', matchesPaper: true, ...fields });
  const { headline, opening } = reportOf(
    record([
      onPaper('azure'),
      onPaper('diekmann/g'),
      onPaper('diekmann/j', { status: 'wrong' }),
      row({ dataset: 'diekmann/k' }),
    ]),
  );
  expect(headline[0]).toMatch(/^2 of the 3 rows that were checked reproduce .* On 1, .* has 59 more/);
  expect(opening.map(({ id }) => id)).toEqual(['claims', 'ranking']);
});

test('the ranking is a geometric mean of first runs, and a timeout makes it a bound', () => {
  const ran = (dataset, engine, firstRunSeconds) => row({ dataset, engine, firstRunSeconds });
  const results = [
    ...[ran('a', 'sweep', 1), ran('a', 'sharp-pec', 2), ran('a', 'apv-plain', 1), ran('a', 'ddnf', 0.1)],
    ...[ran('b', 'sweep', 1), ran('b', 'sharp-pec', 8), row({ dataset: 'b', engine: 'apv-plain', ...stoppedAfter(4) })],
  ];
  const { rows } = reportTables(record(results)).find(({ id }) => id === 'ranking');
  expect(rows.map(([name, , all, finished]) => [name, all, finished])).toEqual([
    ['sweep', '1x', '2'],
    ['#PEC', '4x', '2'],
    ['APV (plain)', '>2x', '1'],
  ]);
});

test("plots use the tables' names, and draw no timeout against the paper's time", async () => {
  const onG = (fields) => row({ dataset: 'diekmann/g', provenance: 'paper', firstRunSeconds: 2, ...fields });
  const plots = await renderPlots([
    onG({ engine: 'smt-emptiness', emptinessSeconds: 1 }),
    onG({ engine: 'apv', ...stoppedAfter(5) }),
  ]);
  const svg = (id) => plots.find((plot) => plot.id === id).svg;
  expect(plots.filter((plot) => plot.svg.includes('smt-emptiness'))).toEqual([]);
  expect([svg('time'), svg('against-paper')].map((text) => [text.includes('>SAT<'), text.includes('>APV<')])).toEqual([
    [true, true],
    [true, false],
  ]);
});
