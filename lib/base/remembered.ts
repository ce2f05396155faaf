interface Cache<Key, T> {
  get(key: Key): T | undefined;
  set(key: Key, value: T): unknown;
}

/** The value that a `Map` or a `WeakMap` has for a key, which is made at its first use. */
export function remembered<Key, T>(cache: Cache<Key, T>, key: Key, make: () => T): T {
  const known = cache.get(key);
  if (known !== undefined) return known;
  const value = make();
  cache.set(key, value);
  return value;
}
