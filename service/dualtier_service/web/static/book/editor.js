// The book's customers, trades, indices and rules as tables, and the book in Excel.

import { call } from "../api.js";
import { action, link, save as saveFile, tags } from "../dom.js";
import { filePicker } from "../forms.js";
import { fault, fromWarning, noteList, withPlace } from "../notes.js";
import { isSame } from "../patches.js";
import { isWithin } from "../pointers.js";
import { marksOf, withMarks } from "../scenario/assumed.js";
import { entry, fieldsAmong } from "../scenario/fields.js";
import { Grid } from "../scenario/grid.js";
import { state, update } from "../state.js";
import { h } from "../vendor/preact.js";
import { language, say, vocabulary } from "../words.js";
import { latestChange, some } from "./changes.js";
import { discard, draft, isEdited, leaving, save } from "./draft.js";
import { attempt, changed, listBooks, openBook, pathOf } from "./shelf.js";

const { div, h3, p, section, span } = tags;

const labels = vocabulary.book_labels;
const PAGE_SIZE = 25;

const grid = (pointer, more) => h(Grid, { key: pointer, pointer, draft, pageSize: PAGE_SIZE, ...more });
const hint = (text) => p({ class: "hint" }, text);
const entries = (...pointers) =>
  div(
    { class: "fields" },
    pointers.flatMap((each) => fieldsAmong(draft.fields, each)).map((each) => entry(each, undefined, draft)),
  );

const TABS = {
  customers: {
    title: labels.customers,
    pointers: ["/rows/customers"],
    view: () => [
      hint(say("A row for each customer's terms. When they change, end the row and add another.")),
      grid("/rows/customers"),
    ],
  },
  trades: {
    title: labels.trades,
    pointers: ["/rows/trades"],
    view: () => [
      hint(say("A row for each trade. Volumes and prices that came as curves by date are kept, but not shown here.")),
      grid("/rows/trades"),
    ],
  },
  indices: {
    title: say("Monthly prices"),
    pointers: ["/rows/indices", "/rows/fallbacks", "/rows/expected_price"],
    view: () => [
      h3(labels.indices),
      grid("/rows/indices"),
      h3(labels.otherwise),
      grid("/rows/fallbacks"),
      h3(labels.expected_price),
      hint(say("Your view of a month's mean spot price on its open days. One figure keeps the day's usual shape.")),
      grid("/rows/expected_price"),
    ],
  },
  load: {
    title: say("Load forecast"),
    pointers: ["/rows/expected_energy", "/rows/calendar"],
    view: () => [
      h3(labels.expected_energy),
      hint(say("What a customer says that it will use in a month.")),
      grid("/rows/expected_energy"),
      h3(labels.calendar),
      hint(say("Only the days on which the built-in calendar is wrong.")),
      grid("/rows/calendar"),
    ],
  },
  rules: {
    title: labels.rules,
    pointers: ["/name", "/rules", "/risk", "/rows/bands"],
    view: () => [
      entries("/name", "/rules", "/risk"),
      h3(labels.cover),
      grid("/rules/cover"),
      h3(labels.bands),
      hint(say("Prices that are written by band follow these hours, in past months too. Trades keep their hours.")),
      grid("/rows/bands"),
    ],
  },
  file: { title: say("Excel"), pointers: [], view: workbook },
};

async function download() {
  saveFile(await (await call(pathOf(`book.xlsx?lang=${language}`))).blob(), `${state.book.name}.xlsx`);
  update({ exported: state.book });
}

/** A workbook from before a trade was recorded would take that trade out again. */
function offer(file) {
  const isBehind = state.exported?.id === state.book.id && !isSame(state.exported.book, state.book.book);
  if (!isBehind) return upload(file);
  const anyway = link(say("Bring it back all the same"), () => attempt(() => upload(file)));
  const text = say("The book has been edited since you downloaded it, and this workbook would undo those edits.");
  update({ bookNotes: [fault([text, " ", anyway])] });
}

async function upload(file) {
  update({ bookChange: null });
  const body = new FormData();
  body.set("file", file);
  const headers = { "If-Match": `"${state.book.version}"` };
  const change = await (await call(pathOf("book.xlsx"), { method: "POST", body, headers })).json();
  await changed(change);
  update({ exported: state.book, bookWarnings: change.warnings.map(fromWarning) });
}

async function remove() {
  await call(`v1/books/${state.book.id}`, { method: "DELETE" });
  discard();
  await listBooks();
  await openBook(state.bookId);
}

function workbook() {
  const deleting =
    state.deleting === state.book.id
      ? [
          link(say("Delete it for good, with its readings and runs"), () => attempt(remove), { class: "plain alarm" }),
          link(say("Cancel"), () => update({ deleting: null })),
        ]
      : link(say("Delete this book"), () => update({ deleting: state.book.id }));
  return [
    p(
      say(
        "Edit the book in Excel, and bring it back. Its customers, trades, indices and rules then replace those here. Prices and readings that came since are kept.",
      ),
    ),
    isEdited() && noteList([{ text: say("The workbook does not have the edits that you have not saved.") }]),
    div(
      { class: "actions start" },
      action(say("Download as a workbook"), () => attempt(download), { disabled: state.isAsking }),
    ),
    p(filePicker(say("Bring the workbook back"), null, (file) => attempt(() => offer(file)), { name: "workbook" })),
    div({ class: "actions" }, deleting),
  ];
}

function assumptions() {
  const marks = marksOf(draft.document);
  if (!marks.length) return null;
  const names = some(marks.map((mark) => state.bookWords?.labels[mark] ?? draft.fields[mark]?.label ?? mark));
  const accept = link(say("They are right as they are"), () => draft.revise(withMarks(draft.document, [])));
  return div({ class: "assumptions spread" }, say("These are assumed: {names}.", { names }), accept);
}

function statusBar() {
  const faults = draft.notesWithin("").filter((note) => note.grave);
  const gone = leaving();
  const loss = fault(
    say(
      "Saving deletes these customers and all their readings: {names}. To stop serving one, give it an end date instead.",
      { names: some(gone) },
    ),
  );
  const notes = [...faults.slice(0, 1), ...(gone.length ? [loss] : [])];
  const saved = isEdited() ? say("There are edits that are not saved.") : say("All is saved.");
  const standing = state.isAsking ? say("One moment…") : saved;
  const disabled = !isEdited() || state.isAsking;
  // Save stays enabled, since the cell that is being typed in is only reported as the button takes the focus.
  return div(
    { class: "status-bar" },
    div({ id: "status", role: "status" }, notes.length ? noteList(notes, withPlace) : standing),
    action(say("Discard the edits"), discard, { disabled }),
    action(say("Save"), () => isEdited() && attempt(save), { class: "main", disabled: state.isAsking }),
  );
}

export function editor() {
  if (!draft.document) return hint(say("Reading…"));
  const current = state.bookTab;
  const tab = ([name, { title, pointers }]) => {
    const count = pointers.flatMap(draft.notesWithin).filter((note) => note.grave).length;
    const properties = { name, "aria-pressed": name === current };
    return action(
      [title, count > 0 && span({ class: "badge grave" }, count)],
      () => update({ bookTab: name }),
      properties,
    );
  };
  const isPlaced = ({ pointer }) =>
    Object.values(TABS).some(({ pointers }) => pointers.some((each) => isWithin(pointer, each)));
  return div(
    { class: "book-editor" },
    section(
      { class: "card", inert: state.isAsking },
      div({ class: "segments" }, Object.entries(TABS).map(tab)),
      assumptions(),
      latestChange(),
      noteList(
        draft.notesWithin("").filter((note) => !isPlaced(note)),
        withPlace,
      ),
      TABS[current].view(),
    ),
    statusBar(),
  );
}
