// Laying a block of cells from a spreadsheet over a table whose columns may each hold a whole series.

import { isNumber, read } from "../values.js";
import { listed, say } from "../words.js";

const PASTED = { isPasted: true };

/** For each row of `cells`, pairs of a column and its value. `columns` start with the one that was pasted into. */
export function laidOut(cells, columns, allColumns, periods) {
  const [{ field }] = columns;
  const width = Math.max(...cells.map((row) => row.length));
  const numbers = (row) => row.map((cell) => read(cell, { ...field, axes: [] }, PASTED) ?? null);
  if (field.axes.length === 2 && width === periods) return [[[columns[0], cells.map(numbers)]]];
  if (isSeries(field) && width === 1 && isOneList(field, cells.length, periods)) return [[[columns[0], numbers(cells.flat())]]];
  if (field.axes[0] === "item" && width === 1 && cells.length > 1) return [[[columns[0], cells.flat().map((name) => name.trim())]]];

  const rows = cells.filter((row) => width === 1 || row.some((cell) => cell.trim()));
  const headed = underHeadings(rows, allColumns);
  return headed ? rows.slice(1).map((row) => byHeading(row, headed, periods)) : rows.map((row) => inTurn(row, columns, periods));
}

/** Thrown for a block that does not fit, so that no cell is dropped or put in the wrong place. */
export class Misfit extends Error {}

const tooWide = () =>
  new Misfit(say("Nothing was pasted: a row has more cells than there are columns for. A series needs one number for each period."));
const unknown = (heading, columns) =>
  new Misfit(say("Nothing was pasted: no column is called “{heading}”. Leave that column out, or call it one of: {headings}.", {
    heading, headings: listed(columns.map(({ field }) => field.label)),
  }));

const isSeries = (field) => field.axes.join() === "period";

/** A column of numbers is one series if it is as long as some day is, or if a single number would not do. */
const isOneList = (field, length, periods) => length > 1 && (!field.single || [periods, 24, 48, 96, 288].includes(length));

function valueOf(cells, field, periods) {
  if (cells.slice(1).every((cell) => !cell.trim())) return read(cells[0], field, { ...PASTED, periods });
  return cells.map((cell) => read(cell, { ...field, axes: [] }, PASTED) ?? null);
}

/** A series takes a whole day of cells, where there are that many numbers and too many cells for the columns. */
function inTurn(row, columns, periods) {
  const rest = row.slice(0, Math.max(columns.length, row.findLastIndex((cell) => cell.trim()) + 1));
  const pairs = [];
  for (const [index, column] of columns.entries()) {
    if (!rest.length) break;
    if (index > 0 && Object.keys(column.field.choices).length && isNumber(rest[0])) continue; // as in a name and its price
    const isWide = rest.length >= periods && (rest.length > columns.length - index || row.length === periods);
    const spreads = isSeries(column.field) && isWide && rest.slice(0, periods).every(isNumber);
    pairs.push([column, valueOf(rest.splice(0, spreads ? periods : 1), column.field, periods)]);
  }
  if (rest.some((cell) => cell.trim())) throw tooWide();
  return pairs;
}

/** The column of each heading, or null if the first row is not of headings. Times or blanks continue a series. */
function underHeadings([row, next = []], columns) {
  const bare = (text) => text.normalize("NFKC").replace(/\s*\(.*\)\s*$/, "").trim().toLowerCase();
  const isCalled = (heading, { key, field }) => [key, field.label].map(bare).includes(heading) || (key === "name" && heading.endsWith(bare(field.label)));
  const named = row.map((cell) => columns.find((column) => isCalled(bare(cell), column)));
  const isOverNumbers = !/\d/.test(row.join()) && next.some((cell, index) => isNumber(cell) && row[index]?.trim());
  if (new Set(named.filter(Boolean)).size < Math.min(2, row.length) && !(isOverNumbers && row.length > 1)) return null;
  let series;
  return named.map((column, index) => {
    if (column) series = isSeries(column.field) ? column : undefined;
    if (!column && !(series && /^[\d\s:~-]*$/.test(row[index])) && row[index].trim()) throw unknown(row[index], columns);
    return column ?? series;
  });
}

function byHeading(row, headed, periods) {
  if (row.some((cell, index) => cell.trim() && !headed[index])) throw tooWide();
  return [...new Set(headed.filter(Boolean))].map((column) => {
    const cells = headed.flatMap((each, index) => (each === column ? [row[index] ?? ""] : []));
    return [column, valueOf(cells, column.field, periods)];
  });
}
