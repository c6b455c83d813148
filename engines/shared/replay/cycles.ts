import type { Fate } from './filters.js';

interface CyclePort {
  readonly table: number | null;
  readonly next: readonly number[];
}

type Graph = ReadonlyMap<number, CyclePort>;

/** Takes away the ports that lead nowhere, again and again. What remains can reach a cycle. */
function endless(graph: Graph, isOpen: (port: CyclePort) => boolean): Set<number> {
  const left = new Set<number>();
  for (const [id, port] of graph) if (isOpen(port)) left.add(id);
  for (let before = -1; before !== left.size; ) {
    before = left.size;
    for (const id of left) if (!graph.get(id)!.next.some((next) => left.has(next))) left.delete(id);
  }
  return left;
}

/** The ports on which one class of destinations can go round. Whether a packet does depends on the access lists there. */
export class Cycles implements Fate {
  private readonly ports: Graph;
  readonly tables: readonly number[];
  private readonly known = new Map<string, boolean>();

  constructor(graph: Graph) {
    const left = endless(graph, () => true);
    // A port that only leads into a cycle does not matter either.
    for (let before = -1; before !== left.size; ) {
      before = left.size;
      const entered = new Set([...left].flatMap((id) => graph.get(id)!.next));
      for (const id of left) if (!entered.has(id)) left.delete(id);
    }
    this.ports = new Map(
      Array.from(left, (id) => [
        id,
        { table: graph.get(id)!.table, next: graph.get(id)!.next.filter((next) => left.has(next)) },
      ]),
    );
    this.tables = [...new Set([...this.ports.values()].flatMap(({ table }) => table ?? []))];
  }

  catches(permits: (table: number) => boolean): boolean {
    const permitting = this.tables.filter(permits);
    const key = permitting.join();
    if (!this.known.has(key))
      this.known.set(key, endless(this.ports, ({ table }) => table === null || permitting.includes(table)).size > 0);
    return this.known.get(key)!;
  }
}
