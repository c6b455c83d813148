import type { Replayer, ReplayNetwork } from '../replayer.js';
import { ClassReplayer } from '../shared/replay/class-replayer.js';
import { AclTables } from '../shared/replay/filters.js';
import { SymbolicFilters } from '../shared/replay/symbolic-filters.js';
import { PatriciaClasses } from './patricia.js';

export function replay(network: ReplayNetwork): Replayer {
  return new ClassReplayer(network, new PatriciaClasses(), new SymbolicFilters(new AclTables(network)));
}
