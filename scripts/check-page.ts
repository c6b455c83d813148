// Opens the report page in Chromium, wide and narrow, checks that nothing that matters is hidden, and works its controls.
// Usage: node dist/scripts/check-page.js [RESULTS] [FOLDER FOR THE PAGE AND SCREENSHOTS]

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { reportOf } from '../harness/paper/report.js';
import { readResults } from '../harness/record/files.js';
import { migrate } from '../harness/record/migrate.js';
import { type ResultFile, resultFile } from '../harness/record/schema.js';
import { writeReport } from '../harness/report/write-report.js';

const [source = 'results/paper', folder = 'out/page'] = process.argv.slice(2);
const [WIDE, NARROW, HEIGHT] = [1400, 420, 900];
const MOST_SCREENS = 4;

/** The start of each element's text, if it reaches past the right edge of the window. */
async function cutOff(page: Page, selector: string): Promise<string[]> {
  const boxes = await page
    .locator(selector)
    .evaluateAll((elements) =>
      elements.map((element) => ({ right: element.getBoundingClientRect().right, text: `${element.textContent}` })),
    );
  assert.ok(boxes.length > 0, `the page has no ${selector}`);
  return boxes.filter(({ right }) => right > page.viewportSize()!.width).map(({ text }) => text.trim().slice(0, 120));
}

/** Two families of datasets, on which the order of two engines depends on what is chosen. */
function smallRecord(): ResultFile {
  const cell = (dataset: string, engine: string, firstRunSeconds: number, buildSeconds: number): object => ({
    ...{ dataset, engine, firstRunSeconds, buildSeconds, provenance: 'substitute', status: 'ok', warm: true },
    ...{ atoms: dataset === 'berkeley' ? 500_000 : 5 },
  });
  const results = [
    ...[cell('berkeley', 'sweep', 0.1, 0.08), cell('berkeley', 'apv', 1.6, 0.02)],
    ...[cell('classbench/acl1_1k', 'sweep', 0.4, 0.01), cell('classbench/acl1_1k', 'apv', 0.1, 0.01)],
    ...['berkeley', 'classbench/acl1_1k'].map((dataset) => cell(dataset, '</script>', 3.2, 3.2)),
  ];
  return migrate(resultFile.parse({ schemaVersion: 1, environment: { node: '', cpu: '' }, results }));
}

async function open(record: ResultFile, own: string, width: number): Promise<Page> {
  const page = await browser.newPage({ viewport: { width, height: HEIGHT }, offline: true });
  page.on('pageerror', (error) => assert.fail(error));
  await page.goto(pathToFileURL(resolve(await writeReport(own, record, reportOf(record)))).href);
  return page;
}

async function checkLayout(page: Page, width: number): Promise<void> {
  await page.screenshot({ path: join(folder, `${width}.png`), fullPage: true });
  const size = async (side: string): Promise<number> => page.evaluate(`document.documentElement.scroll${side}`);
  const first = page.locator('.opening tbody tr, .bar').first();
  assert.ok((await first.boundingBox())!.y < HEIGHT, 'no verdict and no bar is on the first screen');
  assert.ok(width === NARROW || (await size('Height')) < MOST_SCREENS * HEIGHT, 'the page is long');
  for (const link of await page.locator('nav a').all()) {
    await link.click();
    assert.ok(
      await page.locator((await link.getAttribute('href'))!).isVisible(),
      `${await link.textContent()} is hidden`,
    );
  }
  assert.ok((await size('Width')) <= width, `the page scrolls sideways at ${width} px`);
  // On a narrow screen, the details may scroll within their own boxes.
  const whole = width === WIDE ? 'table:visible, .plot svg' : '.opening td, .bar, form label';
  assert.deepEqual(await cutOff(page, whole), [], `cut off at ${width} px`);
}

async function checkControls(page: Page): Promise<void> {
  const bars = async (): Promise<string> =>
    (await page.locator('.bar > :first-child, .bar b').allTextContents()).join(' ');
  const after = async (label: string): Promise<string> => {
    await page.getByLabel(label, { exact: true }).click();
    return bars();
  };
  assert.equal(await after('First runs'), 'sweep 2x APV 4x </script> 32x');
  assert.equal(await after('</script>'), 'sweep 2x APV 4x');
  assert.equal(await after('Steady times'), 'APV 1x sweep 2x');
  assert.equal(await after('First runs'), 'sweep 2x APV 4x');
  assert.equal(await after('berkeley'), 'APV 1x sweep 4x');
  assert.deepEqual(await page.locator('#by-dataset td').allTextContents(), ['classbench/acl1_1k', '1x', '4x']);
  assert.equal(await after('At least 100,000 PECs'), '');
  assert.equal(await after('berkeley'), 'sweep 1x APV 16x');
  await page.getByRole('searchbox').fill('ACL1_1k substitute');
  const found = await page.locator('.details tbody tr:visible').allTextContents();
  assert.ok(found.length > 0 && found.every((row) => row.includes('acl1_1k')), `${found}`);
  await page.locator('#ratios').getByRole('button', { name: 'First run s' }).click();
  assert.match((await page.locator('#ratios tbody tr').first().textContent())!, /^Berkeley.* sweep /);
}

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
});
try {
  for (const width of [WIDE, NARROW]) await checkLayout(await open(await readResults(source), folder, width), width);
  await checkControls(await open(smallRecord(), join(folder, 'controls'), WIDE));
} finally {
  await browser.close();
}
console.log(`The page is whole at ${WIDE} and ${NARROW} px, and its controls work. Screenshots are in ${folder}.`);
