// Opens the report page in Chromium, wide and narrow, and checks that nothing that matters is hidden.
// Usage: node dist/scripts/check-page.js [RESULTS] [FOLDER FOR THE PAGE AND SCREENSHOTS]

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { reportOf } from '../harness/paper/report.js';
import { readResults } from '../harness/record/files.js';
import { writeReport } from '../harness/report/write-report.js';

const [source = 'results/paper', folder = 'out/page'] = process.argv.slice(2);
const [WIDE, NARROW, HEIGHT] = [1400, 420, 900];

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

const record = await readResults(source);
const url = pathToFileURL(resolve(await writeReport(folder, record, reportOf(record)))).href;
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
});
try {
  for (const width of [WIDE, NARROW]) {
    const page = await browser.newPage({ viewport: { width, height: HEIGHT }, offline: true });
    await page.goto(url);
    await page.screenshot({ path: join(folder, `${width}.png`) });
    assert.ok(
      Number(await page.evaluate('document.documentElement.scrollWidth')) <= width,
      `the page scrolls sideways at ${width} px`,
    );
    assert.ok(
      (await page.locator('.opening td').first().boundingBox())!.y < HEIGHT,
      'the findings are not on the first screen',
    );
    // On a narrow screen, the details may scroll within their own boxes.
    assert.deepEqual(
      await cutOff(page, width === WIDE ? 'table, .plot svg' : '.opening td'),
      [],
      `cut off at ${width} px`,
    );
    await page.getByRole('searchbox').fill('no row has this text');
    assert.equal(await page.locator('.details tbody tr:visible').count(), 0, 'the filter leaves rows');
  }
} finally {
  await browser.close();
}
console.log(`The page is whole at ${WIDE} and ${NARROW} px. Screenshots are in ${folder}.`);
