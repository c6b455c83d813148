import { expect, onTestFinished, test, vi } from 'vitest';
import { LiveProgress } from './live-progress.js';

test('a cell that is started over gets another line, and is counted once', () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const progress = new LiveProgress('build');
  progress.planned(2);
  progress.finished({ dataset: 'd', engine: 'a', status: 'timeout' }, 'timeout');
  progress.finished({ dataset: 'd', engine: 'a', status: 'ok' }, '20 s', true);
  progress.finished({ dataset: 'e', engine: 'a', status: 'ok' }, '1 s');
  expect(write.mock.calls.flat()).toEqual(['[1/2] d / a: timeout\n', '[1/2] d / a: 20 s\n', '[2/2] e / a: 1 s\n']);
});
