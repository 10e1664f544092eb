// The book's views, and the choice of book.

import { go, shown } from "../address.js";
import { choose, tags } from "../dom.js";
import { fromProblem, noteList, withPlace } from "../notes.js";
import { state, update } from "../state.js";
import { say } from "../words.js";
import { isEdited, readWords } from "./draft.js";
import { editor } from "./editor.js";
import { quote, renew, settle } from "./months.js";
import { listRuns } from "./runs.js";
import { attempt, openBook, refresh } from "./shelf.js";
import { newBook } from "./start.js";
import { answerToday, today } from "./today.js";
import { trade } from "./trade.js";

const { a, div, nav, p, span } = tags;

/** `load` fetches what a view needs beside the book. One with a form of its own shows `state.bookNotes` there. */
export const BOOK_VIEWS = {
  today: { title: say("Today"), view: today, load: answerToday },
  trade: { title: say("Trade"), view: trade, load: listRuns, hasForm: true },
  terms: { title: say("Terms and rules"), view: editor, load: readWords },
  settle: { title: say("Statements"), view: settle, load: listRuns, hasForm: true },
  quote: { title: say("Quote"), view: quote, load: listRuns, hasForm: true },
  renew: { title: say("Renewals"), view: renew, hasForm: true },
  new: { view: newBook },
};

const current = () => (Object.hasOwn(BOOK_VIEWS, shown().view) ? BOOK_VIEWS[shown().view] : null);
const showProblem = (problem) => update({ bookNotes: fromProblem(problem) });

export function turnInBook() {
  if (!current()) return;
  update({ bookChange: null, ...(state.book && { bookNotes: [], bookWarnings: [] }) });
  refresh().catch(showProblem);
}

addEventListener("book", () => current()?.load?.()?.catch(showProblem));
// A tab that was left open overnight catches up with what a platform has sent since.
addEventListener("visibilitychange", () => {
  if (!document.hidden && state.isSignedIn && shown().view === "today") refresh().catch(showProblem);
});

function bar() {
  const { view } = shown();
  const tab = ([name, { title }]) =>
    title &&
    a(
      { href: `#${name}`, "aria-current": name === view },
      title,
      name === "terms" && isEdited() && span({ class: "badge" }, say("Not saved")),
    );
  const choices = [...state.books.map(({ id, name }) => [id, name]), ["new", say("Start another book…")]];
  const onChange = (id) => (id === "new" ? go(id) : attempt(() => openBook(id)));
  return div(
    { class: "book-bar" },
    nav(Object.entries(BOOK_VIEWS).map(tab)),
    choose(choices, view === "new" ? view : state.bookId, onChange, { "aria-label": say("Book") }),
  );
}

export function bookFrame() {
  const { view, hasForm } = state.books.length ? current() : BOOK_VIEWS.new;
  const isReady = state.book || view === newBook;
  return div(
    { class: "desk" },
    state.books.length > 0 && bar(),
    noteList([...(hasForm && isReady ? [] : state.bookNotes), ...state.bookWarnings], withPlace),
    isReady ? div({ key: `${state.bookId} ${shown().view}` }, view()) : p({ class: "hint" }, say("Reading…")),
  );
}
