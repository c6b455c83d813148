import { expect, test } from 'vitest';
import { DataStore } from '../../datasets/catalogue/store.js';
import { caseStudy, isCaseStudyOf } from './case-study.js';

test("ddnf gets each of the paper's examples wrong, and #PEC right", async () => {
  const datasets = ['azure', 'stanford-full/soza', 'stanford-full/yozb'];
  const findings = await caseStudy(new DataStore({ dataDir: 'no such folder', offline: true }), datasets);
  expect(findings.filter(({ data }) => data === "the paper's example").map(({ exact, ddnf }) => [exact, ddnf])).toEqual(
    [
      ['yes', 'no: some meet drop'],
      ['yes', 'no: some meet output:2'],
      ['no', 'yes'],
    ],
  );
  expect(findings.filter(({ data }) => data === 'unavailable')).toHaveLength(2);
  expect([datasets, [...datasets, 'stanford-full/yoza']].map((run) => isCaseStudyOf(run, findings))).toEqual([
    true,
    false,
  ]);
});

test('each of the four routers is marked as unavailable without the data', async () => {
  const datasets = ['soza', 'sozb', 'yoza', 'yozb'].map((router) => `stanford-full/${router}`);
  const findings = await caseStudy(new DataStore({ dataDir: 'no such folder', offline: true }), datasets);
  expect(findings.filter(({ data }) => data === 'unavailable')).toHaveLength(4);
});
