// A fingerprint of a whole lattice, by which the harness holds engines against each other. No engine relies on it.
// Stored results are compared through it, so what it computes must never change.
import type { Packing } from '../elements/packing.js';
import type { Edges } from './edges.js';

/** Every element, cardinality and Hasse edge. */
export interface FullLattice {
  readonly packing: Packing;
  readonly size: number;
  readonly edges: Edges;
  /** For each PEC, the place of its cardinality in `cardinalities`. */
  readonly cardinalityIds: Uint16Array | Int32Array;
  readonly cardinalities: readonly bigint[];
  writeElement(pec: number, row: Int32Array): void;
}

export interface LatticeSummary {
  readonly edges: number;
  readonly latticeDigest: string;
  /** The sum of the cardinalities. */
  readonly packets: bigint;
}

/** Two independent 32-bit hashes make the digest. */
const SEEDS = [0x243f6a88, 0x13198a2e];

function mix(hash: number, word: number): number {
  const once = Math.imul(hash ^ word, 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 15), 0xc2b2ae35);
  return ((twice ^ (twice >>> 13)) + 0x9e3779b9) | 0;
}

function hashText(seed: number, text: string): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** Both hashes of each element, side by side. Each engine numbers interval values its own way, so their bounds are hashed. */
function hashElements({ packing, size, writeElement }: FullLattice): Int32Array {
  const { width, ternaryWidth, tables } = packing;
  const ofValues = tables.map(
    ({ values }) => new Int32Array(values.flatMap((value) => SEEDS.map((seed) => hashText(seed, value.join())))),
  );
  const hashes = new Int32Array(2 * size);
  const row = new Int32Array(width);
  for (let pec = 0; pec < size; pec++) {
    writeElement(pec, row);
    for (let lane = 0; lane < 2; lane++) {
      let hash = SEEDS[lane]!;
      for (let i = 0; i < ternaryWidth; i++) hash = mix(hash, row[i]!);
      for (let i = ternaryWidth; i < width; i++) hash = mix(hash, ofValues[i - ternaryWidth]![2 * row[i]! + lane]!);
      hashes[2 * pec + lane] = hash;
    }
  }
  return hashes;
}

/** Children, and then PECs, are combined by addition, so neither their order nor their numbers matter. */
export function summariseLattice(lattice: FullLattice): LatticeSummary {
  const { size, edges, cardinalityIds, cardinalities } = lattice;
  const { first, children } = edges;
  const elements = hashElements(lattice);
  const ofCardinalities = new Int32Array(
    cardinalities.flatMap((cardinality) => SEEDS.map((seed) => hashText(seed, `${cardinality}`))),
  );
  const uses = new Int32Array(cardinalities.length);
  const digest = new Uint32Array(2);
  for (let pec = 0; pec < size; pec++) {
    const id = cardinalityIds[pec]!;
    uses[id]!++;
    for (let lane = 0; lane < 2; lane++) {
      let below = 0;
      for (let edge = first[pec]!; edge < first[pec + 1]!; edge++)
        below = (below + elements[2 * children[edge]! + lane]!) | 0;
      digest[lane]! += mix(mix(mix(SEEDS[lane]!, elements[2 * pec + lane]!), ofCardinalities[2 * id + lane]!), below);
    }
  }
  return {
    edges: children.length,
    latticeDigest: Array.from(digest, (lane) => lane.toString(16).padStart(8, '0')).join(''),
    packets: cardinalities.reduce((sum, cardinality, id) => sum + cardinality * BigInt(uses[id]!), 0n),
  };
}
