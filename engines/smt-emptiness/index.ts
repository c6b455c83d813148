import type { Engine } from '../engine.js';
import { checkEngine } from '../shared/emptiness/check-engine.js';
import { SolverCheck } from './solver-check.js';
import { loadZ3, z3 } from './z3.js';

export const smtEmptiness: Engine = {
  ...checkEngine(
    'smt-emptiness',
    "#PEC's diagram, with each PEC's emptiness decided by Z3",
    (store) => new SolverCheck(z3(), store),
  ),
  load: loadZ3,
};
