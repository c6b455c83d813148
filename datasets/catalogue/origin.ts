/** A repository at one commit, and the files that we take from it. */
export interface Origin {
  readonly repository: string;
  readonly commit: string;
  readonly licence: string;
  readonly credit: string;
  /** By path: `sha256:`, or `git-blob:` where only that id is known. */
  readonly hashes: Readonly<Record<string, string>>;
}
