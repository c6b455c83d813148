import type { ReplayDeclaration } from '../declaration.js';

export const replayer: ReplayDeclaration = {
  id: 'prefix-tree',
  label: 'prefix-tree',
  description:
    'Ours: prefixes that are treated alike share a row of actions, and access lists are searched for one packet',
  implementation: () => import('./replay.js'),
};
