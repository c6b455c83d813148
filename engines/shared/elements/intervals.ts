import type { ElementType, Intervals } from './types.js';

export function compareBigints(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The union of sets of half-open intervals, given in any order. */
export function unionOf(sets: readonly Intervals[]): Intervals {
  const intervals = sets.every(({ length }) => length === 2) ? sets : sets.flatMap(eachInterval);
  const bounds: bigint[] = [];
  for (const [low, high] of intervals.toSorted((a, b) => compareBigints(a[0]!, b[0]!)) as [bigint, bigint][]) {
    if (low >= high) continue;
    if (bounds.length === 0 || low > bounds.at(-1)!) bounds.push(low, high);
    else if (high > bounds.at(-1)!) bounds[bounds.length - 1] = high;
  }
  return bounds;
}

/** Each interval on its own. */
export function eachInterval(bounds: Intervals): Intervals[] {
  return bounds.flatMap((low, i) => (i % 2 === 0 ? [[low, bounds[i + 1]!]] : []));
}

export function members(values: readonly (number | bigint)[]): Intervals {
  return unionOf(values.map((value) => [BigInt(value), BigInt(value) + 1n]));
}

export function includesValue(bounds: Intervals, value: bigint): boolean {
  return bounds.findIndex((bound) => bound > value) % 2 === 1;
}

export function intersectIntervals(a: Intervals, b: Intervals): Intervals {
  const bounds: bigint[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const low = a[i]! > b[j]! ? a[i]! : b[j]!;
    const high = a[i + 1]! < b[j + 1]! ? a[i + 1]! : b[j + 1]!;
    if (low < high) bounds.push(low, high);
    if (a[i + 1] === high) i += 2;
    else j += 2;
  }
  return bounds;
}

export function complementIntervals(bounds: Intervals, size: bigint): Intervals {
  const opened = bounds[0] === 0n ? bounds.slice(1) : [0n, ...bounds];
  return opened.at(-1) === size ? opened.slice(0, -1) : [...opened, size];
}

export function intervalsSize(bounds: Intervals): bigint {
  return bounds.reduce((size, bound, i) => (i % 2 === 0 ? size - bound : size + bound), 0n);
}

const orNull = (bounds: Intervals): Intervals | null => (bounds.length > 0 ? bounds : null);

export function rangeType(size: bigint): ElementType<Intervals> {
  const equals = (a: Intervals, b: Intervals): boolean => a.length === b.length && a.every((x, i) => x === b[i]);
  return {
    top: [0n, size],
    equals,
    intersect: (a, b) => orNull(intersectIntervals(a, b)),
    isSubset: (inner, outer) => equals(intersectIntervals(inner, outer), inner),
    cardinality: intervalsSize,
  };
}

export function disjointRangesType(size: bigint): ElementType<Intervals> {
  return { ...rangeType(size), complement: (bounds) => orNull(complementIntervals(bounds, size)) };
}

/** The place of a bound among ascending bounds that include it. */
export function rankAmong<Bound extends number | bigint>(bounds: ArrayLike<Bound>, bound: Bound): number {
  let low = 0;
  for (let high = bounds.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (bounds[middle]! < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
