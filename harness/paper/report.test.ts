import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { toLatex } from '../report/latex/render.js';
import { toPage } from '../report/page/render.js';
import { toPdf } from '../report/pdf.js';
import { renderPlots } from '../report/plots.js';
import { tableToCsv, toMarkdown } from '../report/render-text.js';
import { record, replayRow, row, stoppedAfter, timed } from '../testing/records.js';
import { FULL_RUN } from './finish.js';
import { reportOf } from './report.js';

function reportTables(stored) {
  const { claims, opening, details } = reportOf(stored);
  return [...claims, ...opening, ...details];
}
const tableOf = (id, results, fields = {}) => reportTables(record(results, fields)).find((table) => table.id === id);
const byHeading = ({ columns, rows }) =>
  rows.map((cells) => Object.fromEntries(columns.map((name, i) => [name, cells[i]])));
const stoppedCheck = (seconds) => ({
  ...stoppedAfter(seconds),
  progress: { phase: 'emptiness', seconds, earlierSeconds: 2 },
});
const pageOf = async (name, results, table) =>
  toPage({ ...reportOf(record(results)), headline: [name], opening: [table] }, [name], await renderPlots(results));

test('a published row shows that its data is generated, and marks bounds', () => {
  const tables = reportTables(
    record([
      row({ dataset: 'azure' }),
      row({ dataset: 'azure', engine: 'smt-emptiness', ...stoppedAfter(10, 'emptiness') }),
    ]),
  );
  const summary = tables.find(({ id }) => id === 'summary');
  expect(byHeading(summary)).toMatchObject([{ Dataset: 'Azure-DC', Data: 'synthetic', 'SAT (s)': '>10' }]);
  expect(tableToCsv(summary)).toContain(',>10,');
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

test("the paper's tables come from the plain engines, and only their CSV has empty columns or the published figures", () => {
  const onG = (engine, buildSeconds) => row({ dataset: 'diekmann/g', provenance: 'paper', engine, buildSeconds });
  const results = [onG('apv', 7), onG('apv-plain', 50), onG('mine', 3)];
  const [plain, tuned, published] = ['iptables', 'iptables-tuned', 'published'].map((id) => tableOf(id, results));
  expect(plain.columns.filter((name) => name.includes('s)'))).toEqual(['APV (s)', 'mine (s)']);
  expect([plain, tuned, published].map((table) => byHeading(table)[0])).toMatchObject([
    { 'APV (s)': '50*', 'mine (s)': '3*' },
    { 'APV (s)': '7*', 'mine (s)': '3*' },
    { 'APV (s)': '50*', 'APV (paper s)': '2,385' },
  ]);
  expect(published.columns.join()).not.toContain('SAT');
  expect(tableToCsv(plain)).toContain('SAT (s),SAT (paper s)');
  expect(tableToCsv(tableOf('claims', results))).toMatch(/^Claim,Here,Verdict,Here \(plain\),Verdict \(plain\),/);
});

test("the main table has the paper's shape, short marks, and a column for an outside engine", () => {
  const onAzure = (engine, fields) => row({ dataset: 'azure', provenance: 'paper', engine, ...fields });
  const results = [
    onAzure('sharp-pec-plain', {
      distinct: 7,
      firstRunSeconds: 640,
      warm: true,
      buildSeconds: 60,
      emptinessSeconds: 4,
      forks: 3,
    }),
    onAzure('ddnf-plain', stoppedAfter(10)),
    onAzure('smt-emptiness-plain', stoppedCheck(5)),
    onAzure('bdd-emptiness-plain', stoppedCheck(0.5)),
    onAzure('my_engine', { buildSeconds: 0.0001234 }),
  ];
  const latex = toLatex(reportOf(record(results)).latexOnly[0]);
  expect(latex).toContain(
    'Dataset & Insertions & PECs & ddNF & \\#PEC & BDD & SAT & Card. & my\\_engine & Card. & my\\_engine',
  );
  expect(latex).toContain(
    '\nAzure-DC & 7 & 10 & \\textgreater{}10 & 60 & \\textgreater{}0.5 & \\textgreater{}5 & 4 & 0.000123{*} & 100 & 100 \\\\\n\\bottomrule',
  );
  expect(latex).toMatch(/begin\{table\*\}.*my\\_engine does not find the atomic predicates/s);
  expect(latex).not.toMatch(/resizebox|scalebox|generated/);
});

test("the stored run's main table has the paper's fifteen rows and columns, and names the rows without data", async () => {
  const latex = toLatex(reportOf(await readResults('results/paper')).latexOnly[0]);
  const rows = latex.match(/^(REANNZ|Azure|Berkeley|Stanford|Diekmann).*/gm);
  expect(rows.map((line) => line.split(' & ').length)).toEqual(Array(15).fill(15));
  expect(latex).toContain('The data of Stanford-IP/soza and Stanford-IP/All was not at hand.');
});

test('the main table of a smaller run has every dataset and every engine that was asked for', () => {
  const results = ['diekmann/g', 'diekmann/a', 'classbench/acl1_1k'].flatMap((dataset) =>
    ['sweep', 'apv', 'hsa-emptiness', 'apv-plain', 'mine'].map((engine, i) =>
      row({ dataset, engine, buildSeconds: (i + 1) / 1e4, forks: 3, warm: true }),
    ),
  );
  const [{ columns, spans, rows }] = reportOf(record(results)).latexOnly;
  const totals = (cells) => cells.filter((_, i) => spans[i] === 'Total (s)');
  expect(rows.map(([name]) => name)).toEqual(['Diekmann/G‡', 'Diekmann/A‡', 'classbench/acl1_1k‡']);
  expect([totals(columns), totals(rows[2])]).toEqual([
    ['APV', 'sweep', 'apv', 'hsa-emptiness', 'mine'],
    ['0.0004', '0.0001', '0.0002', '0.0003', '0.0005'],
  ]);
});

test("in the whole matrix, a user's engine joins the paper's columns with ours as its rival", async () => {
  const stored = await readResults('results/paper');
  const results = [...stored.results, row({ dataset: 'azure', provenance: 'paper', engine: 'mine' })];
  const [{ columns, rows }] = reportOf({ ...stored, results }).latexOnly;
  expect([rows.length, columns.length, ...columns.slice(-3)]).toEqual([15, 19, 'APV', 'sweep', 'mine']);
});

test("the engines of the full run give the main table just the paper's columns", () => {
  const [{ columns }] = reportOf(
    record(FULL_RUN.engine.map((engine) => row({ dataset: 'azure', engine, ...timed(1, 1) }))),
  ).latexOnly;
  expect(columns.slice(columns.indexOf('ddNF')).join(' ')).toBe('ddNF #PEC BDD SAT Card. APV BDD SAT Card. APV');
});

test('quotes open and close in LaTeX, even in a word that may be broken', () => {
  const text = `"95%" is the paper's ('own') "abcdefghijk" figure, in a cell that is wrapped`;
  const latex = toLatex({ id: 't', title: '', caption: text, columns: ['Text'], rows: [[text]] });
  const set = "{``}95\\%{''} is the paper's ({`}own') {``}abcdefghijk{''} figure";
  expect(latex.replaceAll('\\allowbreak{}', '').split(set)).toHaveLength(3);
});

test('a table of replays that is divided names the engine in each part', () => {
  const replays = ['apkeep', 'prefix-tree'].map((engine) => replayRow({ dataset: 'a'.repeat(23), engine }));
  const table = reportTables(record([], { replays })).find(({ id }) => id === 'replays');
  const wide = (cells) => [...cells, ...Array(12).fill('1234567')];
  const latex = toLatex({ ...table, columns: wide(table.columns), rows: table.rows.map(wide) });
  const rows = latex.match(/^a{23}.*/gm);
  expect(rows.length).toBeGreaterThan(2);
  expect(rows.filter((line) => !/APKeep|prefix-tree/.test(line))).toEqual([]);
});

test('a table that is too wide or too long for a page is divided, and loses no cell', () => {
  const columns = Array.from({ length: 40 }, (_, i) => `c${i}`);
  const rows = Array.from({ length: 70 }, (_, r) => columns.map((_, i) => `${10_000 + 100 * r + i}`));
  const latex = toLatex({ id: 't', title: '', caption: '', columns, rows });
  expect(new Set(latex.match(/\d{5}/g))).toEqual(new Set(rows.flat()));
  expect(latex.match(/^10000 .*/gm)).toHaveLength(3);
  expect(latex.match(/begin\{longtable\}/g)).toHaveLength(3);
});

test('terminal escapes in a name reach no format', async () => {
  const name = 'a\x1b[2J\x9b\u202eb';
  const results = [row({ dataset: name, engine: name, provenance: 'file', firstRunSeconds: 1 })];
  const table = reportTables(record(results)).find(({ id }) => id === 'further');
  const outputs = [tableToCsv(table), toMarkdown(table), toLatex(table), await pageOf(name, results, table)];
  expect(outputs.filter((text) => [...'\x1b\x9b\u202e'].some((byte) => text.includes(byte)))).toEqual([]);
});

test('the report says how many rows reproduce', () => {
  const onPaper = (dataset, fields) => row({ dataset, provenance: 'paper', matchesPaper: true, ...fields });
  const { headline } = reportOf(
    record([
      onPaper('azure'),
      onPaper('diekmann/g'),
      onPaper('diekmann/j', { status: 'wrong' }),
      row({ dataset: 'diekmann/k' }),
    ]),
  );
  expect(headline[0]).toMatch(
    /2 of the 3 rows that were checked reproduce .* On 1, .* has 59 more.* The Diekmann row rests on a reading/,
  );
});

test('a report opens on the headline claims only if it judges them, and otherwise on its own run', async () => {
  const opening = (stored) => [...reportOf(stored).claims, ...reportOf(stored).opening].map(({ id }) => id);
  const stored = await readResults('results/paper');
  expect(opening(stored)).toEqual(['headline-claims', 'claims']);
  const page = toPage(reportOf(stored), ['The machine'], []);
  expect(page.match(/24 Diekmann rows rest|<section id="(headline-claims|claims|bars|run)"/g).join(' ')).toMatch(
    /^24 Diekmann.*"headline-claims".*"claims".*"bars".*"run"$/,
  );
  expect(opening({ ...stored, run: { ...stored.run, args: ['bench'] } })).toEqual([]);
  expect(opening(record([row()]))).toEqual(['verdicts', 'ratios']);
  expect(opening(record([], { replays: [replayRow()] }))).toEqual(['replays', 'replay-verdicts']);
});

const ran = (dataset, engine, buildSeconds, more = {}) =>
  row({ dataset, engine, buildSeconds, atoms: 9, firstRunSeconds: 99, ...more });
const ranking = (results) =>
  byHeading(tableOf('ranking', results)).map((own) => [own.Id, own['All datasets (2)'], own['Rests on']]);
const ON_A = [
  ran('a', 'sweep', 1),
  ran('a', 'sharp-pec', 2),
  ran('a', 'apv', 1),
  ran('a', 'ddnf', 0.1, { atoms: null }),
];
const ON_B = [ran('b', 'sweep', 1), ran('b', 'sharp-pec', 8)];

test('the ranking is a geometric mean of steady times, and a bound or a gap earns no place in it', () => {
  const results = [...ON_A, ran('a', 'mine', 1, { atoms: 9 }), ...ON_B, ran('b', 'apv', null, stoppedAfter(4))];
  expect(ranking(results)).toEqual([
    ['sweep', '1x', '2 finished'],
    ['sharp-pec', '4x', '2 finished'],
    ['mine', '1x', 'not placed: 1 finished, 1 with no time'],
    ['apv', '>2x', 'not placed: 1 finished, 1 stopped'],
  ]);
});

test("plots use the tables' names, and draw no timeout", async () => {
  const onG = (fields) => row({ dataset: 'diekmann/g', provenance: 'paper', firstRunSeconds: 2, ...fields });
  const plotsWith = (seconds) =>
    renderPlots([
      onG({}),
      onG({ engine: 'sharp-pec' }),
      onG({ engine: 'smt-emptiness', ...stoppedCheck(seconds) }),
      onG({ engine: 'apv', ...stoppedAfter(5) }),
    ]);
  const [early, late] = (await Promise.all([2, 20].map(plotsWith))).map((plots) =>
    plots.map(({ svg }) => svg.replace(/clip\d+/g, '')).join(''),
  );
  expect(early).toBe(late);
  expect(['>#PEC<', 'sharp-pec', '>APV<'].map((text) => early.includes(text))).toEqual([true, false, false]);
});

test("the plot against the paper has a panel for each of the paper's columns, and every plot is a PDF too", async () => {
  const plots = await renderPlots(
    ['sharp-pec-plain', 'bdd-emptiness-plain', 'apv-plain'].map((engine) =>
      row({ dataset: 'diekmann/g', provenance: 'paper', engine, ...timed(2, 1) }),
    ),
  );
  const { svg } = plots.find(({ id }) => id === 'against-paper');
  expect(svg.match(/(?<=>)[#\w]+: [a-z ]+(?=<)/g)).toEqual([
    '#PEC: construction',
    '#PEC: counting',
    'APV: total',
    'BDD: emptiness check',
  ]);
  const size = /viewBox="0 0 (\S+ \S+)"/.exec(svg)[1];
  expect((await toPdf(svg)).toString('latin1')).toMatch(new RegExp(`^%PDF.*/MediaBox \\[0 0 ${size}\\]`, 's'));
});

test('the tables scale a long cell to the main run, phase by phase, and so does their CSV', () => {
  const on = { dataset: 'azure', provenance: 'paper' };
  // Beside the long cells, the build was twice as slow, the counting six times and the whole run three times.
  const long = { ...on, reference: { engine: 'sharp-pec-plain', firstBuildSeconds: [6], firstRunSeconds: [12] } };
  const results = [
    row({ ...on, engine: 'sharp-pec-plain', ...timed(3, 1) }),
    row({ ...long, engine: 'ddnf-plain', ...timed(500, null) }),
    row({ ...long, engine: 'smt-emptiness-plain', ...stoppedCheck(100) }),
    row({ ...long, engine: 'apv-plain', ...stoppedAfter(600) }),
  ];
  const [main] = reportOf(record(results)).latexOnly;
  const summary = tableOf('summary', results);
  expect(byHeading(summary)[0]).toMatchObject({ 'ddNF (s)': '250¶', 'SAT (s)': '>16.7¶', 'APV (s)': '>200¶' });
  expect(main.rows[0].filter((cell) => cell.includes('¶'))).toEqual(['250¶', '>16.7¶', '>200¶']);
  expect(toLatex(main)).toContain('250\\P{}');
  expect(tableToCsv(summary)).toMatch(/,250,.*,>16.7,/);
  expect(byHeading(tableOf('published', results))[0]['ddNF (s)']).toBe('250¶');
  expect(tableToCsv(tableOf('published', results))).toContain(',250,');
});
