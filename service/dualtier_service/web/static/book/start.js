// Starting a book: from a desk's files, from a book's own file, or as the made-up desk.

import { post } from "../api.js";
import { action, labelled, tags } from "../dom.js";
import { FileForm, filePicker } from "../forms.js";
import { fromWarning, noteList, withPlace } from "../notes.js";
import { state, update } from "../state.js";
import { TextBox } from "../textbox.js";
import { h } from "../vendor/preact.js";
import { say, vocabulary } from "../words.js";
import { attempt, changed, openBook, openMadeUp, refresh } from "./shelf.js";

const { a, div, h2, p, section } = tags;

const TITLES = {
  prices: say("Spot prices, real-time and day-ahead"),
  meters: say("Meter readings of all customers"),
  accounts: say("Accounts table: each customer's package and terms"),
  trades: say("Trades table"),
  declared: say("Energy bought day-ahead"),
  real_time_price: vocabulary.book_labels.real_time_price,
  day_ahead_price: vocabulary.book_labels.day_ahead_price,
};

/** The parts of a form of a desk's files, with all but these folded away. */
export const deskFiles = (...usual) =>
  Object.entries(TITLES).map(([name, title]) => ({
    name,
    title,
    prefix: `${name}_`,
    multiple: true,
    leading: name === "meters" ? ["by"] : [],
    isOptional: !usual.includes(name),
  }));

const files = new FileForm("new book", deskFiles("prices", "meters", "accounts"), () => {});

export const newer = new FileForm("exports", deskFiles("prices", "meters"), () => attempt(addFiles));

/** Of the options, only the column of customers serves tomorrow's files too. */
async function addFiles() {
  if (!Object.values(newer.kept.files).some(Boolean)) return;
  update({ bookChange: null, bookWarnings: [] });
  const change = await newer.submit(`page/v1/books/${state.book.id}/files`);
  if (!change) return refresh();
  newer.keep({ files: {}, options: { meters_by: newer.kept.options.meters_by }, choices: {} });
  await changed(change);
}

async function opened(change) {
  await openBook(change.id);
  update({ bookWarnings: change.warnings.map(fromWarning) });
}

async function startFromFiles() {
  const change = await files.submit("page/v1/books/files", { name: files.kept.options.name || say("My book") });
  if (!change) return;
  newer.keep({ files: {}, options: { meters_by: files.kept.options.meters_by }, choices: {}, notes: [] });
  files.keep({ files: {}, options: {}, choices: {}, notes: [] });
  await opened(change);
}

async function openFile(file) {
  const body = new FormData();
  body.set("book", file);
  await opened(await post("page/v1/books/files", body));
}

const madeUpButton = () =>
  action(say("Open the made-up desk"), openMadeUp, { class: "main", disabled: state.isAsking });
const purpose = () =>
  p(
    say(
      "A book holds your signed customers and trades. Each morning it says where you stand, what to trade, and what to declare.",
    ),
  );

/** For a newcomer, who has neither a book nor a scenario. */
export function invitation() {
  if (state.scenario || state.books.length) return null;
  return section(
    { class: "card narrow invitation" },
    purpose(),
    div({ class: "actions start" }, madeUpButton(), a({ href: "#new" }, say("Start a book from your files"))),
    noteList(state.bookNotes, withPlace),
  );
}

export function newBook() {
  const name = h(TextBox, {
    text: files.kept.options.name ?? "",
    placeholder: say("My book"),
    maxLength: 200,
    onText: (text) => files.set("name", text.trim()),
  });
  const isEmpty = !Object.values(files.kept.files).some(Boolean);
  return div(
    { class: "narrow cards" },
    section({ class: "card" }, purpose(), madeUpButton()),
    section(
      { class: "card", id: "new-book" },
      h2(say("Start a book from your files")),
      p(
        { class: "hint" },
        say(
          "Give the exchange's exports as they are, many at once if you like. The accounts table has a row for each customer, with its id, dates, package and price.",
        ),
      ),
      files.view(),
      labelled(vocabulary.book_labels.name, name),
      action(say("Start the book"), () => attempt(startFromFiles), {
        class: "main wide",
        disabled: state.isAsking || isEmpty,
      }),
    ),
    section(
      { class: "card" },
      filePicker(
        say("Or open a book's own workbook, with its readings"),
        null,
        (file) => attempt(() => openFile(file)),
        { name: "book" },
      ),
    ),
  );
}
