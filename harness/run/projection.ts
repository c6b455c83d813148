/** No build is judged before this share of its time limit has passed. */
const PATIENCE = 1 / 12;
/** A build is hopeless if it is projected to take this many times the limit. */
const MARGIN = 1.5;
/** The pace is measured over the last quarter of the time so far, and over at least this long. */
const WINDOW_SECONDS = 1;
/** The lowest projection of this last stretch counts, so that one pause for memory is not held against the engine. */
const DOUBT_SECONDS = 2;

/** With this share of the PECs found, to find no more is to be stuck. */
const BEGUN = 0.1;

interface Report {
  readonly seconds: number;
  readonly found: number;
  readonly projected: number;
}

/** Projects when a build will end, from its pace and the number of PECs that another engine has found. */
export class Projection {
  private readonly reports: Report[] = [];

  constructor(
    private readonly total: number,
    private readonly timeoutSeconds: number,
  ) {}

  add(seconds: number, found: number): void {
    const earlier = this.reports.findLast((past) => past.seconds <= seconds - Math.max(WINDOW_SECONDS, seconds / 4));
    // A build that has not yet come to the rules that overlap has no pace to speak of.
    const hasBegun = earlier !== undefined && (found > earlier.found || found > BEGUN * this.total);
    const pace = hasBegun && Math.max(1, found - earlier.found) / (seconds - earlier.seconds);
    this.reports.push({ seconds, found, projected: pace ? seconds + Math.max(0, this.total - found) / pace : 0 });
  }

  /** Undefined until there is a pace. */
  get seconds(): number | undefined {
    const recent = this.reports.filter(({ seconds }) => seconds >= this.elapsed - DOUBT_SECONDS);
    return (recent.length > 0 && Math.min(...recent.map(({ projected }) => projected))) || undefined;
  }

  get isHopeless(): boolean {
    return this.elapsed >= PATIENCE * this.timeoutSeconds && (this.seconds ?? 0) > MARGIN * this.timeoutSeconds;
  }

  private get elapsed(): number {
    return this.reports.at(-1)?.seconds ?? 0;
  }
}
