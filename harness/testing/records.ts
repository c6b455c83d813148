import { makeResult, resultFile } from '../record/schema.js';

export const row = (fields = {}) =>
  makeResult({
    dataset: 'd',
    provenance: 'synthetic',
    engine: 'sweep',
    status: 'ok',
    pecs: 10,
    buildSeconds: 1,
    samples: 20,
    spread: 0.02,
    fastestShare: 0.98,
    peakMemoryMiB: 100,
    calibrationSeconds: 0.003,
    inputSha256: 'a',
    ...fields,
  });

export const record = (results, fields = {}) =>
  resultFile.parse({ schemaVersion: 1, environment: { node: 'v20', cpu: 'X' }, results, ...fields });

export const stoppedAfter = (seconds, phase = 'build') => ({
  status: 'timeout',
  buildSeconds: null,
  pecs: null,
  progress: { phase, seconds },
});
