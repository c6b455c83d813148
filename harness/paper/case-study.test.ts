import { expect, test } from 'vitest';
import { DataStore } from '../../datasets/catalogue/store.js';
import { caseStudy } from './case-study.js';

test("ddnf gets each of the paper's examples wrong, and #PEC right", async () => {
  const findings = await caseStudy(new DataStore({ dataDir: 'no such folder', offline: true }));
  expect(findings.filter(({ data }) => data === "the paper's example").map(({ exact, ddnf }) => [exact, ddnf])).toEqual(
    [
      ['yes', 'no: some meet drop'],
      ['yes', 'no: some meet output:2'],
      ['no', 'yes'],
    ],
  );
  expect(findings.filter(({ data }) => data === 'unavailable')).toHaveLength(4);
});
