// A fixed workload that stands for this machine's speed. It shares no code with the engines, and must never change:
// stored results are compared through it.
const SLOTS = 1 << 18;
const STEPS = 400_000;
const ROUNDS = 5;

const table = new Int32Array(SLOTS);

function workload(): number {
  table.fill(0);
  let key = 1;
  let collisions = 0;
  for (let step = 0; step < STEPS; step++) {
    key = (Math.imul(key, 1664525) + 1013904223) | 0;
    const item = 1 + (key >>> 15);
    let slot = Math.imul(item, 0x7feb352d) >>> 14;
    for (; table[slot] !== 0 && table[slot] !== item; slot = (slot + 1) % SLOTS) collisions++;
    table[slot] = item;
  }
  return collisions;
}

/** The median time of the workload, in seconds. */
export function calibrate(): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    workload();
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[ROUNDS >> 1]!;
}
