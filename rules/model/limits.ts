export interface Limits {
  /** Of a file, after decompression. */
  readonly maxInputMiB: number;
  /** Matches after negations are expanded and chains are flattened. */
  readonly maxRules: number;
  readonly maxPecs: number;
  readonly maxNodes: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxInputMiB: 256,
  maxRules: 1_000_000,
  maxPecs: 2_000_000,
  maxNodes: 30_000_000,
};

export function withDefaultLimits(given: Partial<Limits>): Limits {
  return {
    maxInputMiB: given.maxInputMiB ?? DEFAULT_LIMITS.maxInputMiB,
    maxRules: given.maxRules ?? DEFAULT_LIMITS.maxRules,
    maxPecs: given.maxPecs ?? DEFAULT_LIMITS.maxPecs,
    maxNodes: given.maxNodes ?? DEFAULT_LIMITS.maxNodes,
  };
}

/** The rules that a file may have if `maxRules` is not given. A full table of both address families fits. */
export const MOST_PLAIN_RULES = 2_000_000;
