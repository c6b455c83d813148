// Step 5 of docs/sweep.md: from the graph to a table with a row for each PEC. PECs are numbered in the order of their
// paths, so those that go through a state by one way form a block of consecutive numbers.
import type { ClassGraph } from '../graph/class-graph.js';

export type Column = Uint8Array | Uint16Array | Int32Array;

/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 24;

const columnType = (values: number): (new (rows: number) => Column) =>
  values <= 2 ** 8 ? Uint8Array : values <= 2 ** 16 ? Uint16Array : Int32Array;

/** Writes out every PEC's element: for each axis, a column of value ids, in lexicographic order of PECs. */
export function writeElements(graph: ClassGraph): Column[] {
  const columns = graph.crossings.map(({ axis }) => new (columnType(axis.bounds.count))(graph.size));
  // The final state has no cells to write.
  const writtenAt = graph.layers.map(({ pecs }, depth) =>
    new Int32Array(pecs.length).fill(depth < columns.length ? -1 : 0),
  );
  if (columns.length > 0) writeBlock(graph, columns, writtenAt, 0, graph.root, 0);
  return columns;
}

/** A state's block of rows is worked out once, and copied wherever the state comes again. */
function writeBlock(
  graph: ClassGraph,
  columns: readonly Column[],
  writtenAt: readonly Int32Array[],
  depth: number,
  state: number,
  start: number,
): void {
  const { states } = graph.layers[depth]!;
  const edges = states.items;
  const targetPecs = graph.layers[depth + 1]!.pecs;
  const targetWrittenAt = writtenAt[depth + 1]!;
  const own = columns[depth]!;
  writtenAt[depth]![state] = start;
  for (let edge = states.start(state), end = states.end(state), at = start; edge < end; edge += 2) {
    const value = edges[edge]!;
    const target = edges[edge + 1]!;
    const pecs = targetPecs[target]!;
    const from = targetWrittenAt[target]!;
    if (pecs >= SHORT_RUN) own.fill(value, at, at + pecs);
    else for (let i = 0; i < pecs; i++) own[at + i] = value;
    if (from < 0) writeBlock(graph, columns, writtenAt, depth + 1, target, at);
    for (let later = depth + 1; from >= 0 && later < columns.length; later++) {
      const column = columns[later]!;
      if (pecs >= SHORT_RUN) column.copyWithin(at, from, from + pecs);
      else for (let i = 0; i < pecs; i++) column[at + i] = column[from + i]!;
    }
    at += pecs;
  }
}
