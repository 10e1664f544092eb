// Between a book, which keys things by id and month, and the tables in which they are edited.

import { fault } from "../notes.js";
import { pointerTo } from "../pointers.js";
import { say } from "../words.js";
import { pastMonths } from "./shelf.js";

const entries = (object) => Object.entries(object ?? {});
const given = (object) => Object.fromEntries(entries(object).filter(([, value]) => value !== undefined));

/** 2026/6/1 and 2026年6月, as Excel shows them, with dashes. Anything else is left for the service to judge. */
function dated(text) {
  const parts = text?.normalize("NFKC").match(/^(\d{4})[-/.年](\d\d?)(?:[-/.月](\d\d?)日?|月)?$/);
  return parts
    ? parts
        .slice(1)
        .filter(Boolean)
        .map((part) => part.padStart(2, "0"))
        .join("-")
    : text;
}

/** An index with nothing in it yet has a blank for each month of the readings. */
function figuresOf({ months, otherwise }) {
  if (entries(months).length || otherwise !== undefined) return entries(months).sort();
  return pastMonths()
    .sort()
    .map((month) => [month]);
}

/** The book, with `rows` in place of what it keys. */
export function withRows({ customers, trades, indices, expected_price, expected_energy, calendar, bands, ...rest }) {
  const rows = {
    customers: entries(customers).flatMap(([id, { name, terms }]) =>
      (terms.length ? terms : [{}]).map((each) => given({ id, name, ...each })),
    ),
    trades: entries(trades).map(([name, { energy, ...trade }]) =>
      given({
        name,
        ...trade,
        ...(energy !== undefined && { side: energy < 0 ? "sell" : "buy", energy: Math.abs(energy) }),
      }),
    ),
    indices: entries(indices).flatMap(([name, index]) =>
      figuresOf(index).map(([month, value]) => given({ name, month, value })),
    ),
    fallbacks: entries(indices).flatMap(([name, { otherwise }]) =>
      otherwise === undefined ? [] : [{ name, otherwise }],
    ),
    expected_price: entries(expected_price)
      .sort()
      .map(([month, value]) => ({ month, value })),
    expected_energy: entries(expected_energy).flatMap(([id, months]) =>
      entries(months)
        .sort()
        .map(([month, energy]) => ({ id, month, energy })),
    ),
    calendar: entries(calendar)
      .sort()
      .map(([date, type]) => ({ date, type })),
    bands: entries(bands).map(([name, hours]) => ({ name, hours })),
  };
  return { ...rest, rows };
}

/** The `book` again, the row of each of its `places`, and `faults` for the rows that have no place in it. */
export function withoutRows({ rows = {}, ...rest }) {
  const [customers, trades, indices, expected, energies, calendar, bands] = Array.from({ length: 7 }, () => new Map());
  const [places, faults] = [new Map(), []];

  /** `put` files a row, and returns the keys of its place. Only a row with all that it `needs` is given to it. */
  function take(table, needs, put) {
    for (const [index, row] of (rows[table] ?? []).entries()) {
      if (!entries(row).length) continue;
      const pointer = `/rows/${table}/${index}`;
      const missing = needs(row).find((key) => row[key] === undefined);
      if (missing) {
        faults.push(fault(say("Fill in the marked cell, or delete the row."), `${pointer}/${missing}`));
        continue;
      }
      const place = pointerTo(...put(row));
      if (places.has(place))
        faults.push(fault(say("An earlier row is for the same thing. Rename or delete one."), pointer));
      places.set(place, pointer);
    }
  }
  const within = (map, key, blank) => map.get(key) ?? map.set(key, blank).get(key);

  take(
    "customers",
    ({ id, name, ...terms }) => (entries(terms).length ? ["id", "price"] : ["id"]),
    ({ id, name, start, end, ...others }) => {
      const customer = within(customers, id, { terms: [] });
      if (name) customer.name = name;
      if (others.price === undefined) return ["customers", id];
      return [
        "customers",
        id,
        "terms",
        customer.terms.push(given({ start: dated(start), end: dated(end), ...others })) - 1,
      ];
    },
  );
  take(
    "trades",
    ({ energy }) => (energy === undefined ? ["name"] : ["name", "side"]),
    ({ name, side, energy, start, end, ...others }) => {
      if (side && !["buy", "sell"].includes(side))
        faults.push(fault(say("“{name}” is neither bought nor sold. Pick its side.", { name }), "/rows/trades"));
      const signed = side === "sell" && energy > 0 ? -energy : energy;
      trades.set(name, given({ start: dated(start), end: dated(end), energy: signed, ...others }));
      return ["trades", name];
    },
  );
  take(
    "indices",
    () => ["name", "month"],
    ({ name, month, value }) => {
      const { months } = within(indices, name, { months: {} });
      if (value !== undefined) months[dated(month)] = value;
      return ["indices", name, "months", dated(month)];
    },
  );
  take(
    "fallbacks",
    () => ["name", "otherwise"],
    ({ name, otherwise }) => {
      within(indices, name, { months: {} }).otherwise = otherwise;
      return ["indices", name, "otherwise"];
    },
  );
  take(
    "expected_price",
    () => ["month", "value"],
    ({ month, value }) => {
      expected.set(dated(month), value);
      return ["expected_price", dated(month)];
    },
  );
  take(
    "expected_energy",
    () => ["id", "month", "energy"],
    ({ id, month, energy }) => {
      within(energies, id, {})[dated(month)] = energy;
      return ["expected_energy", id, dated(month)];
    },
  );
  take(
    "calendar",
    () => ["date", "type"],
    ({ date, type }) => {
      calendar.set(dated(date), type);
      return ["calendar", dated(date)];
    },
  );
  take(
    "bands",
    () => ["name", "hours"],
    ({ name, hours }) => {
      bands.set(name, hours);
      return ["bands", name];
    },
  );
  const maps = { customers, trades, indices, expected_price: expected, expected_energy: energies, calendar, bands };
  const keyed = entries(maps).map(([key, map]) => [key, Object.fromEntries(map)]);
  return { book: { rules: {}, risk: {}, ...rest, ...Object.fromEntries(keyed) }, places, faults };
}
