// Between a field's value and the text that a person types, pastes or reads.
// What is no number stays the text that it was, and the service says what is wrong with it.

import { listed, say } from "./words.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)(e[+-]?\d+)?%?$/i;
const BETWEEN_NAMES = /\s*[,;，；、\t\n]\s*/;

const plain = (text) => text.normalize("NFKC").replaceAll("−", "-").trim();

export const isNumber = (text) => NUMBER.test(plain(text));
export const tidy = (number) => +number.toPrecision(15); // 0.07, not 0.07000000000000001
export const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
export const figure = (number, digits) => number.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export function clock(period, periods) {
  const minutes = Math.round((period * 1440) / periods);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** As in Excel, a bare 80 that is typed among percentages is 80%, and so is a bare 0.8 that is pasted there. */
export function readNumber(text, isPercent = false) {
  const typed = plain(text);
  const number = +typed.replace(/[,%]/g, "");
  if (!NUMBER.test(typed) || !Number.isFinite(number)) return text.trim() || undefined;
  return isPercent || typed.endsWith("%") ? tidy(number / 100) : number;
}

/** The value of one cell's text. `undefined` if it is blank. */
export function read(text, field, { periods, isPasted = false } = {}) {
  const trimmed = text.trim();
  if (!trimmed) return undefined;
  if (field.type === "flag") return readFlag(trimmed);
  if (field.type === "text") return field.axes.length ? trimmed.split(BETWEEN_NAMES).filter(Boolean) : readChoice(trimmed, field);
  const number = (part) => readNumber(part, field.percent && !isPasted);
  if (!field.axes.length) return number(trimmed);
  const parts = numbersIn(trimmed, periods).map(number);
  return parts.length === 1 && field.single ? parts[0] : parts;
}

/** A comma parts two numbers, unless it can be the mark of thousands and the count does not say otherwise. */
function numbersIn(text, periods) {
  const words = plain(text).split(/,?[\s;、]+/).filter(Boolean);
  const parts = words.flatMap((word) => word.split(",")).filter(Boolean);
  return parts.length !== periods && words.every(isNumber) ? words : parts;
}

function readFlag(text) {
  if (/^(true|yes|y|1|是|√|✓)$/i.test(plain(text))) return true;
  return /^(false|no|n|0|否|×)$/i.test(plain(text)) ? false : text;
}

function readChoice(text, { choices = {} }) {
  const isMeant = (names) => names.some((name) => name.toLowerCase() === plain(text).toLowerCase());
  return Object.entries(choices).find(isMeant)?.[0] ?? text;
}

/** The text of a value, or "" for a list that is too long to edit as a line. */
export function written(value, field) {
  if (typeof value === "number") return field.percent ? `${tidy(value * 100)}%` : String(value);
  if (!Array.isArray(value)) return String(value ?? "");
  if (field.type === "text") return value.length > 6 || value.some((name) => BETWEEN_NAMES.test(name)) ? "" : listed(value);
  return field.axes[0] === "item" ? value.join(", ") : "";
}

/** What stands in a cell for a long list. */
export function summary(list, field) {
  const numbers = list.flat();
  if (!numbers.length) return "";
  if (numbers.some((each) => typeof each !== "number")) return say("{count} entries", { count: list.length });
  const average = written(+mean(numbers).toPrecision(4), field);
  if (Array.isArray(list[0])) return say("{rows}×{columns}, mean {mean}", { rows: list.length, columns: list[0].length, mean: average });
  return say("{count} values, mean {mean}", { count: list.length, mean: average });
}

/** The rows of cells that a spreadsheet puts on the clipboard. It quotes a cell that holds a tab or a line break. */
export function cellsOf(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    const isEscaped = quoted !== undefined && /[\t\n"]/.test(quoted);
    rows.at(-1).push(isEscaped ? quoted.replaceAll('""', '"') : (bare ?? `"${quoted}"`));
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  const last = rows.findLastIndex((row) => row.some((cell) => cell.trim()));
  return rows.slice(0, last + 1);
}
