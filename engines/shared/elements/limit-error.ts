/** Input that outgrows a stated limit. `flag` is the command-line flag that raises it. */
export class LimitError extends Error {
  override readonly name = 'LimitError';

  constructor(
    readonly what: string,
    readonly limit: number,
    readonly flag: string,
  ) {
    super(`more than ${limit.toLocaleString('en-US')} ${what}; raise the limit with ${flag}`);
  }
}
