// JSON merge patches (RFC 7396). Keys may be users' own, so only an object's own are read.

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

const member = (object, key) => (isObject(object) && Object.hasOwn(object, key) ? object[key] : undefined);
const keysOf = (...objects) => [...new Set(objects.filter(isObject).flatMap(Object.keys))];

export function isSame(one, other) {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((each, index) => isSame(each, other[index]));
  }
  if (one === other || !isObject(one) || !isObject(other)) return one === other;
  return keysOf(one, other).every((key) => isSame(member(one, key), member(other, key)));
}

export function patchBetween(old, fresh) {
  if (!isObject(old) || !isObject(fresh)) return fresh ?? null;
  const changed = keysOf(old, fresh).filter((key) => !isSame(member(old, key), member(fresh, key)));
  return Object.fromEntries(changed.map((key) => [key, patchBetween(member(old, key), member(fresh, key))]));
}

export function patched(target, patch) {
  if (!isObject(patch)) return patch === undefined ? target : patch;
  const members = keysOf(target, patch).map((key) => [key, patched(member(target, key), member(patch, key))]);
  return Object.fromEntries(members.filter(([, value]) => value !== null));
}
