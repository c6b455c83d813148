/** A clock that moves only when a test says so. Its process is busy on two threads, and waits for a quarter of the time. */
export function testClock() {
  const clock = {
    ms: 1000,
    peak: 100,
    calibrations: 0,
    spend(ms) {
      clock.ms += ms;
    },
    now: () => clock.ms,
    cpuSeconds: () => (2 * clock.ms) / 1000,
    waitSeconds: () => clock.ms / 4000,
    peakMemoryMiB: () => clock.peak,
    /** The first takes 1 s, the second 2 s, and so on, but none moves the clock. */
    calibrate: () => ++clock.calibrations,
  };
  return clock;
}
