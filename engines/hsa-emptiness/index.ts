import type { Implementation } from '../declaration.js';
import { withCheck } from '../shared/emptiness/check-engine.js';
import { CubeDifference } from '../shared/emptiness/cube-difference.js';

export const hsaEmptiness: Implementation = withCheck((elements) => new CubeDifference(elements));
