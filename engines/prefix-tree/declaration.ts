import type { ReplayDeclaration } from '../declaration.js';

export const replayer: ReplayDeclaration = {
  id: 'prefix-tree',
  label: 'prefix-tree',
  description:
    'Ours: a row of actions for each prefix of a Patricia trie, and BDDs only where a cycle meets an access list',
  implementation: () => import('./replay.js'),
};
