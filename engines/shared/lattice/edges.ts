/** The children of node `n` are `children[first[n]]` up to `children[first[n + 1]]`. */
export interface Edges {
  readonly first: Int32Array;
  readonly children: Int32Array;
}
