// Newer files for the open scenario: what they say comes in, and what the user typed stays.

import { isObject, isSame } from "../patches.js";
import { isWithin, overlap, valueAt, withValue } from "../pointers.js";
import { marksOf, withMarks, withoutRow } from "./assumed.js";

const TABLES = ["/customers", "/market/contracts"];
const PRICES = ["/market/intra_spot_price", "/market/dates", "/market/probabilities"];
const LOADS = ["/base_load", "/load_history"];

const rowsOf = (scenario, table) => valueAt(scenario, table) ?? [];
const namesake = (rows, { name }) => rows?.find((row) => row.name === name);
const copied = (to, from, places) => places.reduce((all, each) => withValue(all, each, valueAt(from, each)), to);

/**
 * `made` is what the earlier files gave, and `fresh` what the newer do. A scenario that came from no such files takes
 * only their prices and loads, and gives null if they are not of its classes.
 */
export function withNewerFiles(typed, made, fresh) {
  if (!made) return withHistory(typed, fresh);
  if (isSame(typed, made)) return fresh;
  let kept = typed;
  for (const table of TABLES) kept = withRowsOf(kept, made, fresh, table);
  const isNew = (mark) => ![...TABLES, ...marksOf(made)].some((known) => overlap(known, mark));
  const isTyped = (mark) => !isSame(valueAt(typed, mark), valueAt(made, mark));
  const marks = [...marksOf(kept), ...marksOf(fresh).filter((mark) => isNew(mark) && !isTyped(mark))];
  const all = merged(kept, made, fresh, "");
  return withMarks(
    all,
    [...new Set(marks)].filter((mark) => valueAt(all, mark) !== undefined),
  );
}

function withHistory(typed, fresh) {
  if (!fresh.customers.every((each) => namesake(typed.customers, each))) return null;
  const customers = typed.customers.map((each) => copied(each, namesake(fresh.customers, each) ?? each, LOADS));
  return copied({ ...typed, customers }, fresh, PRICES);
}

/** Without the rows that only the earlier files gave, and with those that only the newer give. */
function withRowsOf(typed, made, fresh, table) {
  const [before, now] = [rowsOf(made, table), rowsOf(fresh, table)];
  let scenario = typed;
  for (const [index, row] of [...rowsOf(typed, table).entries()].reverse()) {
    const old = namesake(before, row);
    const isGone = old && !namesake(now, row) && (table === "/customers" || isSame(old, row));
    if (isGone) scenario = withoutRow(scenario, table, index);
  }
  for (const [index, row] of now.entries()) {
    const rows = rowsOf(scenario, table);
    if (namesake(before, row) || namesake(rows, row)) continue;
    const [from, to] = [`${table}/${index}`, `${table}/${rows.length}`];
    const marks = marksOf(fresh).filter((mark) => overlap(mark, from));
    const moved = marks.map((mark) => (isWithin(mark, from) ? to + mark.slice(from.length) : to));
    scenario = withMarks(withValue(scenario, table, [...rows, row]), [...marksOf(scenario), ...moved]);
  }
  return scenario;
}

function merged(typed, made, fresh, place) {
  if (TABLES.includes(place)) {
    return typed?.map((row) => merged(row, namesake(made, row), namesake(fresh, row) ?? row, `${place}/*`));
  }
  if (isSame(typed, made)) return fresh;
  if (![typed, made, fresh].every(isObject)) return typed;
  const keys = Object.keys({ ...typed, ...fresh });
  const members = keys.map((key) => [key, merged(typed[key], made[key], fresh[key], `${place}/${key}`)]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}
