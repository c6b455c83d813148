/**
 * Input that outgrows a stated limit.
 *
 * @param what What there is too much of.
 * @param limit The limit.
 * @param flag The command-line flag that raises it.
 * @example
 * new LimitError('PECs', 100, '--max-pecs').message; // 'more than 100 PECs; raise the limit with --max-pecs'
 */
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
