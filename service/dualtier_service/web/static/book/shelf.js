// The books that the service keeps, and the one that is open.

import { go } from "../address.js";
import { get, post } from "../api.js";
import { fromProblem } from "../notes.js";
import { state, update } from "../state.js";

export const pathOf = (part) => `page/books/${state.book.id}/${part}`;
export const isMadeUp = () => state.book.name.endsWith("(made up)");
export const lastDay = (spans) => spans?.at(-1)?.end;

/** Does what a button asks, one thing at a time, and shows why if it cannot. */
export async function attempt(work) {
  update({ isAsking: true, bookNotes: [] });
  try {
    await work();
  } catch (problem) {
    update({ bookNotes: fromProblem(problem) });
  } finally {
    update({ isAsking: false });
  }
}

export async function listBooks() {
  try {
    const books = [];
    for (let cursor = ""; cursor !== null; ) {
      const page = await get(`v1/books?limit=200${cursor && `&cursor=${encodeURIComponent(cursor)}`}`);
      books.push(...page.items);
      cursor = page.next_cursor;
    }
    const bookId = (books.find(({ id }) => id === state.bookId) ?? books[0])?.id ?? null;
    update({ books, bookNotes: [] });
    if (bookId !== state.book?.id) pick(bookId);
  } catch (problem) {
    update({ bookNotes: fromProblem(problem) });
  }
}

function pick(bookId) {
  const nothing = { book: null, bookWords: null, bookChange: null, offers: null, bookProspects: null };
  update({ bookId, ...nothing, bookRuns: [], today: {}, editNotes: [] });
}

/** Reads the open book again. The event "book" then tells its view. */
export async function refresh() {
  const id = state.bookId;
  if (!id) return;
  const book = await get(`v1/books/${id}`);
  if (id !== state.bookId || book.version < state.book?.version) return;
  update({ book, books: state.books.map((each) => (each.id === id ? { ...each, name: book.name } : each)) });
  dispatchEvent(new Event("book"));
}

/** `change` is the service's answer to files or to a patch. */
export async function changed(change) {
  if (change.id === state.bookId) update({ bookChange: change });
  await refresh();
}

export async function openBook(id) {
  pick(id);
  await listBooks();
  if (location.hash === "#today") await refresh();
  else go("today");
}

export const openMadeUp = () => attempt(async () => openBook((await post("page/books/made-up")).id));

export const startRun = (kind, options, name) =>
  post("page/v1/jobs?options=false", { kind, book_id: state.book.id, options, name });

/** That many months after the month of a date. */
export function monthAfter(date, count) {
  const [year, month] = date.split("-");
  return new Date(Date.UTC(year, month - 1 + count)).toISOString().slice(0, 7);
}

/** The open book's months with prices and readings, newest first. */
export function pastMonths() {
  const monthsOf = (spans) =>
    spans.flatMap(({ start, end }) => {
      const months = [];
      while (monthAfter(start, months.length) <= end) months.push(monthAfter(start, months.length));
      return months;
    });
  const priced = monthsOf(state.book.dates.real_time_price);
  return [...new Set(monthsOf(state.book.dates.meters))].filter((each) => priced.includes(each)).reverse();
}
