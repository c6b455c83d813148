/** The children of node `n` are `children[first[n]]` up to `children[first[n + 1]]`. */
export interface Edges {
  readonly first: Int32Array;
  readonly children: Int32Array;
}

/** A view and `Array.from` would take ten times as long, which shows over millions of PECs. */
export function childrenIn({ first, children }: Edges, pec: number, countedFrom = 0): number[] {
  const start = first[pec]!;
  const found = Array<number>(first[pec + 1]! - start);
  for (let i = 0; i < found.length; i++) found[i] = countedFrom + children[start + i]!;
  return found;
}
