import sortedBtree from 'sorted-btree';

// A CommonJS default export arrives wrapped under Node, and unwrapped under bundlers.
export const BTree = sortedBtree.default ?? sortedBtree;
