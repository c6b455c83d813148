// Prefixes nest like a tree, and each has a class: its addresses without those of the prefixes inside it.
import { PREFIX_SIZES } from '../../replayer.js';
import { IntList } from '../tables/arrays.js';
import type { Destinations } from './filters.js';

export const NONE = -1;
/** The class of the /0 prefix, which is always there. */
export const ROOT = 0;

/** A class keeps its number for as long as it is there. */
export interface PrefixClasses {
  /** The prefix's class, which is made if need be. */
  classOf(address: number, length: number): number;
  remove(own: number): void;
  parent(own: number): number;
  pushChildren(own: number, out: IntList): void;
  /** The number of its addresses. */
  size(own: number): number;
  isEmpty(own: number): boolean;
  address(own: number): number;
  length(own: number): number;
}

export function destinationsOf(classes: PrefixClasses, own: number): Destinations {
  const children = new IntList();
  classes.pushChildren(own, children);
  const endOf = (some: number): number => classes.address(some) + PREFIX_SIZES[classes.length(some)]!;
  const inOrder = Array.from(children.view()).sort((a, b) => classes.address(a) - classes.address(b));
  const bounds = [
    classes.address(own),
    ...inOrder.flatMap((child) => [classes.address(child), endOf(child)]),
    endOf(own),
  ];
  return bounds.filter((_, i) => bounds[i & ~1] !== bounds[i | 1]);
}
