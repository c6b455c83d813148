import { BUILDS } from './builds.js';
import { REPLAYS } from './replays.js';
import type { RowKind } from './row-kind.js';
import type { Row } from './schema.js';

export const KINDS = [BUILDS, REPLAYS] as readonly RowKind<Row>[];
