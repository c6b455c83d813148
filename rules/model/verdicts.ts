const SYNONYMS = new Map([
  ...['permit', 'allow', 'pass'].map((word) => [word, 'accept'] as const),
  ...['deny', 'block', 'discard'].map((word) => [word, 'drop'] as const),
]);

/** One word for what formats call by several: `permit` is `accept`, and `deny` is `drop`. */
export function verdictWord(action: string): string {
  return SYNONYMS.get(action.toLowerCase()) ?? action.toLowerCase();
}
