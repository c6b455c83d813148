import type { Implementation } from '../declaration.js';
import { CubeDifference } from '../shared/emptiness/cube-difference.js';
import { withCheck } from '../sharp-pec/with-check.js';

export const hsaEmptiness: Implementation = withCheck((elements) => new CubeDifference(elements));
