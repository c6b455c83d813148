import type { Implementation } from '../declaration.js';
import { withCheck } from '../shared/emptiness/check-engine.js';
import { SolverCheck } from './solver-check.js';
import { loadZ3, z3 } from './z3.js';

export const smtEmptiness: Implementation = {
  ...withCheck((store) => new SolverCheck(z3(), store)),
  load: loadZ3,
};
