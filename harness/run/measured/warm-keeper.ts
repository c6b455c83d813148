const LARGE_MIB = 200;

/**
 * V8 throws compiled code away once no object of its shapes is alive, which would make every sample a cold one. So the
 * first result is kept, unless it is large: then garbage is collected between runs, to stay within the limit.
 */
export class WarmKeeper {
  private hasRun = false;
  private kept: object | undefined;

  constructor(private readonly limitMiB: number) {}

  beforeRun(): void {
    if (this.hasRun && (!this.kept || process.memoryUsage.rss() / 2 ** 20 > this.limitMiB / 2)) globalThis.gc?.();
  }

  afterRun(result: object, peakMemoryMiB: number): void {
    this.hasRun = true;
    if (peakMemoryMiB < Math.min(LARGE_MIB, this.limitMiB / 4)) this.kept ??= result;
  }
}
