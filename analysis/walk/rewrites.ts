// Sets of packets are always in terms of the header as it arrived. What has been written over that header since is kept
// beside the set, field by field, and a test of such a field is turned back into one of the arriving header.

import { exactly, masked, ones, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../engines/shared/elements/types.js';
import type { Place } from '../../rules/model/behaviour.js';

/** Bits that come from elsewhere: bit `i` is bit `i - shift` of the source. */
export interface Piece {
  readonly mask: bigint;
  /** A field as it arrived, or the key of something that the file does not tell. */
  readonly source: string;
  readonly isUnknown: boolean;
  /** For an unknown: what it depends on, and what a query could add to settle it. */
  readonly why?: { readonly cause: string; readonly settledBy?: string };
  /** The source's width. */
  readonly bits: number;
  readonly shift: number;
}

/** What a field holds now. Bits that are neither fixed nor in a piece are as they arrived. */
export interface Content {
  readonly bits: number;
  readonly fixed: Ternary;
  readonly pieces: readonly Piece[];
  /** In the place of bits, for a field whose values are names. */
  readonly label?: string;
  readonly key: string;
}

export const shifted = (bits: bigint, by: number): bigint => (by >= 0 ? bits << BigInt(by) : bits >> BigInt(-by));

function content(bits: number, fixed: Ternary, pieces: readonly Piece[], label?: string): Content {
  const parts = pieces.map(({ mask, source, shift }) => `${mask}<${source}<${shift}`).sort();
  return {
    bits,
    fixed,
    pieces,
    label,
    key: label === undefined ? `${fixed.value}/${fixed.mask}${parts.join('')}` : `"${label}`,
  };
}

/** Never changed: each step makes a new one. */
export class Rewrites {
  static readonly NONE = new Rewrites(new Map());
  private knownKey: string | undefined;

  private constructor(readonly fields: ReadonlyMap<string, Content>) {}

  /** Equal exactly if the two hold the same. */
  get key(): string {
    this.knownKey ??= Array.from(this.fields, ([name, { key }]) => `${name}=${key}`)
      .sort()
      .join(' ');
    return this.knownKey;
  }

  with(field: string, next: Content | undefined): Rewrites {
    if (this.fields.get(field)?.key === next?.key) return this;
    const fields = new Map(this.fields);
    if (next) fields.set(field, next);
    else fields.delete(field);
    return new Rewrites(fields);
  }

  only(isKept: (field: string) => boolean): Rewrites {
    const kept = [...this.fields].filter(([field]) => isKept(field));
    return kept.length === this.fields.size ? this : new Rewrites(new Map(kept));
  }

  /** The bits of `mask` are replaced by these fixed bits and pieces. */
  write(field: string, bits: number, mask: bigint, fixed: Ternary, pieces: readonly Piece[] = []): Rewrites {
    const old = this.fields.get(field);
    const oldFixed = old?.fixed ?? WILDCARD;
    const kept = (old?.pieces ?? [])
      .map((piece) => ({ ...piece, mask: piece.mask & ~mask }))
      .filter((piece) => piece.mask !== 0n);
    // A piece that brings a field's own bits back to their place is no change.
    const foreign = pieces.filter(({ source, isUnknown, shift }) => isUnknown || source !== field || shift !== 0);
    const merged = { value: (oldFixed.value & ~mask) | fixed.value, mask: (oldFixed.mask & ~mask) | fixed.mask };
    const isUnchanged = merged.mask === 0n && kept.length + foreign.length === 0;
    return this.with(field, isUnchanged ? undefined : content(bits, merged, [...kept, ...foreign]));
  }

  name(field: string, label: string): Rewrites {
    return this.with(field, content(0, WILDCARD, [], label));
  }

  copy(from: Place, to: Place, shift: number): Rewrites {
    const source = this.fields.get(from.field);
    const mask = from.mask ?? ones(from.bits);
    const { value, mask: fixedMask } = source?.fixed ?? WILDCARD;
    const moved = (source?.pieces ?? []).map((piece) => ({
      ...piece,
      mask: shifted(piece.mask & mask, shift),
      shift: piece.shift + shift,
    }));
    const own = (source?.pieces ?? []).reduce((rest, piece) => rest & ~piece.mask, mask & ~fixedMask);
    const pieces = [
      ...moved,
      { mask: shifted(own, shift), source: from.field, isUnknown: false, bits: from.bits, shift },
    ];
    const fixed = masked(shifted(value, shift), shifted(fixedMask & mask, shift));
    return this.write(
      to.field,
      to.bits,
      shifted(mask, shift),
      fixed,
      pieces.filter((piece) => piece.mask !== 0n),
    );
  }

  /** The number that a counter or flag holds. */
  number(field: string): number {
    return Number(this.fields.get(field)?.fixed.value ?? 0n);
  }

  /** Sets a counter, which holds one byte. */
  withNumber(field: string, count: number): Rewrites {
    return this.write(field, 8, ones(8), exactly(BigInt(count), 8));
  }

  /** These rewrites, with the changes that led from `before` to `after`. */
  withChanges(before: Rewrites, after: Rewrites): Rewrites {
    if (before === this) return after;
    let result: Rewrites = this;
    for (const field of new Set([...before.fields.keys(), ...after.fields.keys()])) {
      if (before.fields.get(field) !== after.fields.get(field)) result = result.with(field, after.fields.get(field));
    }
    return result;
  }
}
