const LARGE_MIB = 200;

/**
 * V8 throws compiled code away once no object of its shapes is alive, which would make every sample a cold one. So the first
 * result is kept, unless it would fill much of the limit, or has so many objects that later collections would pay for them.
 * After a large result, garbage is collected between runs.
 */
export class WarmKeeper {
  private hasRun = false;
  private isLarge = false;
  private kept: object | undefined;

  constructor(private readonly limitMiB: number) {}

  beforeRun(): void {
    if (this.hasRun && (this.isLarge || process.memoryUsage.rss() / 2 ** 20 > this.limitMiB / 2)) globalThis.gc?.();
  }

  afterRun(result: object, peakMemoryMiB: number): void {
    this.hasRun = true;
    this.isLarge = peakMemoryMiB >= Math.min(LARGE_MIB, this.limitMiB / 4);
    if (peakMemoryMiB < this.limitMiB / 4 && process.memoryUsage().heapUsed / 2 ** 20 < LARGE_MIB) this.kept ??= result;
  }
}
