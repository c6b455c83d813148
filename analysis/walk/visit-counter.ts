import { LimitError } from '../../engines/shared/elements/limit-error.js';
import type { Device } from '../../rules/model/device.js';
import { withDefaultLimits } from '../../rules/model/limits.js';
import type { Watch } from '../../rules/model/watch.js';

const REPORT_EVERY = 1024;
/** A rule is visited once for each path and each kind of packet that has been rewritten before it. */
const VISITS_FOR_EACH_RULE = 8;

/** Counts the rules that a walk visits, since chains that call chains can multiply them. */
export function visitCounter({ rules, file }: Device, options: Watch & { readonly maxRules?: number }): () => void {
  const { maxRules } = withDefaultLimits(options);
  let visits = 0;
  return () => {
    if (++visits - VISITS_FOR_EACH_RULE * rules.length > maxRules)
      throw new LimitError('flattened rules', maxRules, '--max-rules');
    if (visits % REPORT_EVERY === 0) options.onProgress?.({ task: `Following packets through ${file}`, done: visits });
  };
}
