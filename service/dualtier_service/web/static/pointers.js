// JSON pointers (RFC 6901). Documents are never changed in place, so that an old one can be gone back to.

export const keysOf = (pointer) => pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
export const pointerTo = (...keys) => keys.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

/** The key of its field, such as `/customers/*` for any class. */
export const patternOf = (pointer) => pointer.replace(/\/\d+/g, "/*");

export const isWithin = (pointer, outer) => `${pointer}/`.startsWith(`${outer}/`);
export const overlap = (one, other) => isWithin(one, other) || isWithin(other, one);

const child = (part, key) => (part != null && Object.hasOwn(part, key) ? part[key] : undefined);

export const valueAt = (document, pointer) => keysOf(pointer).reduce(child, document) ?? undefined;

/** A copy with the value at that place. `undefined` removes it, and with it each object that it leaves empty. */
export const withValue = (document, pointer, value) => replaced(document, keysOf(pointer), value) ?? {};

function replaced(part, [key, ...rest], value) {
  if (key === undefined) return value;
  const inner = replaced(child(part, key), rest, value);
  if (Array.isArray(part)) return Object.assign([...part], { [key]: inner ?? {} });
  const copy = { ...part, [key]: inner };
  if (inner === undefined) delete copy[key];
  return Object.keys(copy).length ? copy : undefined;
}
