// Step 5 of docs/sweep.md: from the graph to a table with a row for each PEC. PECs are numbered in the order of their
// paths, so those that go through a state by one way form a block of consecutive numbers.
import type { ClassGraph } from '../graph/class-graph.js';

export type Column = Uint8Array | Uint16Array | Int32Array;

/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 24;

/** Writes out every PEC's element: for each axis, a column of value ids, in lexicographic order of PECs. */
export function writeElements(graph: ClassGraph): Column[] {
  return graph.crossings.map(({ axis }, depth) => {
    const valueCount = axis.bounds.count;
    const column = new (valueCount <= 2 ** 8 ? Uint8Array : valueCount <= 2 ** 16 ? Uint16Array : Int32Array)(
      graph.size,
    );
    const writtenAt = graph.layers.slice(0, depth + 1).map((layer) => new Int32Array(layer.pecs.length).fill(-1));
    writeColumn(graph, column, writtenAt, 0, graph.root, 0);
    return column;
  });
}

/** A state's block of the column is worked out once, and copied wherever the state comes again. */
function writeColumn(
  graph: ClassGraph,
  column: Column,
  writtenAt: readonly Int32Array[],
  depth: number,
  state: number,
  start: number,
): void {
  const { states } = graph.layers[depth]!;
  const edges = states.items;
  const targetPecs = graph.layers[depth + 1]!.pecs;
  const targetWrittenAt = writtenAt[depth + 1];
  writtenAt[depth]![state] = start;
  for (let edge = states.start(state), end = states.end(state), at = start; edge < end; edge += 2) {
    const target = edges[edge + 1]!;
    const pecs = targetPecs[target]!;
    if (targetWrittenAt === undefined) {
      const value = edges[edge]!;
      if (pecs >= SHORT_RUN) column.fill(value, at, at + pecs);
      else for (let i = 0; i < pecs; i++) column[at + i] = value;
    } else {
      const from = targetWrittenAt[target]!;
      if (from < 0) writeColumn(graph, column, writtenAt, depth + 1, target, at);
      else if (pecs >= SHORT_RUN) column.copyWithin(at, from, from + pecs);
      else for (let i = 0; i < pecs; i++) column[at + i] = column[from + i]!;
    }
    at += pecs;
  }
}
