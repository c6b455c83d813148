// A fixed workload that stands for the machine's speed. It shares no code with the engines, and must never change:
// stored results are compared through it.
const SLOTS = 1 << 15;
const STEPS = 300_000;

let table: Int32Array | undefined;

/** Runs the workload once, and returns its time in seconds. */
export function calibrate(): number {
  table ??= new Int32Array(2 * SLOTS);
  const slots = table.fill(0);
  const start = performance.now();
  for (let step = 0; step < STEPS; step++) {
    const key = Math.imul(step & 0x3fff, 0x9e3779b1) | 1;
    const hash = Math.imul(key ^ (key >>> 15), 0x7feb352d);
    const at = 2 * ((hash ^ (hash >>> 13)) & (SLOTS - 1));
    slots[at + 1]! += slots[at] === key ? 1 : step & 7;
    slots[at] = key;
  }
  return (performance.now() - start) / 1000;
}
