export const PROVENANCES = ['paper', 'substitute', 'synthetic', 'file'] as const;
export type Provenance = (typeof PROVENANCES)[number];
