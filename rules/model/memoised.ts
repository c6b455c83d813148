/** Remembers the answer for each object, for as long as that lives. */
export function memoised<Key extends object, Answer>(answerFor: (key: Key) => Answer): (key: Key) => Answer {
  const known = new WeakMap<Key, Answer>();
  return (key) => known.get(key) ?? known.set(key, answerFor(key)).get(key)!;
}
