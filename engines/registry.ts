import type { Engine } from './engine.js';

/** Loaded on demand, so that a measured process holds only the engine that it runs. */
const LOADERS: Readonly<Record<string, () => Promise<Engine>>> = {
  sweep: async () => (await import('./sweep/index.js')).sweep,
  'sharp-pec': async () => (await import('./sharp-pec/index.js')).sharpPec,
  ddnf: async () => (await import('./ddnf/index.js')).ddnf,
  apv: async () => (await import('./apv/index.js')).apv,
  'smt-emptiness': async () => (await import('./smt-emptiness/index.js')).smtEmptiness,
  'bdd-emptiness': async () => (await import('./bdd-emptiness/index.js')).bddEmptiness,
  'hsa-emptiness': async () => (await import('./hsa-emptiness/index.js')).hsaEmptiness,
  veriflow: async () => (await import('./veriflow/index.js')).veriflow,
  'delta-net': async () => (await import('./delta-net/index.js')).deltaNet,
};

export const ENGINE_IDS: readonly string[] = Object.keys(LOADERS);

export function loadEngine(id: string): Promise<Engine> {
  if (!ENGINE_IDS.includes(id)) throw new RangeError(`unknown engine "${id}"; there are ${ENGINE_IDS.join(', ')}`);
  return LOADERS[id]!();
}
