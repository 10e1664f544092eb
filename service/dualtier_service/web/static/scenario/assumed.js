// A scenario's `assumed` lists the pointers of its guesses. A mark on a table or a group covers all that is in it.

import { isWithin, keysOf, overlap, pointerTo, valueAt, withValue } from "../pointers.js";

export const marksOf = (scenario) => scenario.assumed ?? [];

/** A name is a label, and never a guess. */
export const isAssumed = (scenario, pointer) =>
  valueAt(scenario, pointer) !== undefined &&
  marksOf(scenario).some((mark) => mark === pointer || (overlap(mark, pointer) && !pointer.endsWith("/name")));

export const withMarks = (scenario, marks) => withValue(scenario, "/assumed", marks.length ? marks : undefined);

/** With no mark on that place. A mark that covered more than the place passes to the rest of what it covered. */
export function unmarked(scenario, pointer) {
  const remains = (mark) => {
    if (!overlap(mark, pointer)) return [mark];
    if (isWithin(mark, pointer)) return [];
    const parts = Object.keys(valueAt(scenario, mark) ?? {}).filter((key) => key !== "name");
    return parts.flatMap((key) => remains(mark + pointerTo(key)));
  };
  return withMarks(scenario, marksOf(scenario).flatMap(remains));
}

/** Without that row of a table. The marks of later rows move up with them. */
export function withoutRow(scenario, table, index) {
  const movedUp = (mark) => {
    const [row, ...rest] = isWithin(mark, table) ? keysOf(mark.slice(table.length)) : [];
    return row > index ? table + pointerTo(row - 1, ...rest) : mark;
  };
  const marks = marksOf(unmarked(scenario, `${table}/${index}`)).map(movedUp);
  return withMarks(withValue(scenario, table, valueAt(scenario, table).toSpliced(index, 1)), marks);
}
