// Edits to the open book. The browser keeps them until they are saved, as one merge patch.

import { get, patch } from "../api.js";
import { fault, fromProblem, fromWarning } from "../notes.js";
import { isObject, isSame, patchBetween, patched } from "../patches.js";
import { isWithin, keysOf, overlap, pointerTo, valueAt } from "../pointers.js";
import { state, update } from "../state.js";
import { say, vocabulary } from "../words.js";
import { some } from "./changes.js";
import { withoutRows, withRows } from "./rows.js";
import { changed, pathOf } from "./shelf.js";

const TRIES = 3;

/** { version, base, document }: the book as it was read, and with the edits. Both have rows. */
const unsaved = () => state.bookDrafts[state.bookId];

function keep(draft, id = state.bookId) {
  const { [id]: _earlier, ...others } = state.bookDrafts;
  update({ bookDrafts: draft ? { ...others, [id]: draft } : others });
}

export const isEdited = () => Boolean(unsaved());

export const draft = {
  fields: vocabulary.book_fields,
  get document() {
    return (unsaved() ?? state.bookWords)?.document;
  },
  get day() {
    return { periods: state.book.periods };
  },
  /** A note goes when what it is about has been changed. */
  notesWithin: (pointer) =>
    state.editNotes.filter(
      (note) =>
        isWithin(note.pointer, pointer) && (!note.pointer || valueAt(draft.document, note.pointer) === note.value),
    ),
  revise(document) {
    const { version, base } = unsaved() ?? { version: state.bookWords.version, base: state.bookWords.document };
    keep(isSame(base, document) ? null : { version, base, document });
    update({ bookChange: null });
  },
};

export async function readWords() {
  const { id, version: wanted } = state.book;
  if (state.bookWords?.version >= wanted) return;
  const { version, book, labels } = await get(pathOf("words"));
  if (id === state.bookId) update({ bookWords: { version, labels, document: withRows(book) } });
}

export function discard() {
  keep(null);
  update({ editNotes: [] });
}

const editsIn = ({ base, document }) => patchBetween(withoutRows(base).book, withoutRows(document).book);

/** Each customer, trade, index or rule that a patch touches. */
const touchedBy = (edits) =>
  Object.entries(edits).flatMap(([key, inner]) =>
    isObject(inner) ? Object.keys(inner).map((each) => pointerTo(key, each)) : [pointerTo(key)],
  );

/** The ids of the customers whom saving would delete. */
export function leaving() {
  if (!isEdited()) return [];
  const ids = ({ rows }) => new Set(rows?.customers?.map(({ id }) => id));
  const staying = ids(unsaved().document);
  return [...ids(unsaved().base)].filter((id) => !staying.has(id));
}

function show(notes) {
  update({ editNotes: notes.map((note) => ({ ...note, value: valueAt(draft.document, note.pointer) })) });
}

/** A fault that points into the book, moved to its row and cell. */
function inItsRow(note, places) {
  const place = [...places.keys()].find((each) => isWithin(note.pointer, each));
  if (!place) return note;
  const [column] = keysOf(note.pointer.slice(place.length));
  return { ...note, pointer: places.get(place) + (column ? pointerTo(column) : "") };
}

/** Lays the edits over the book as it is now. Returns the names of what another writer has changed too. */
async function rebase() {
  const { id } = state.book;
  const { version, book } = await get(pathOf("words"));
  const [mine, base] = [state.bookDrafts[id], withRows(book)];
  const theirs = touchedBy(editsIn({ base: mine.base, document: base }));
  const [edits, edited] = [editsIn(mine), withoutRows(mine.document).book];
  const shared = touchedBy(edits).filter((place) => theirs.some((each) => overlap(each, place)));
  const now = withoutRows(base).book;
  for (const place of shared) {
    const [part, key] = keysOf(place);
    const isRestored = key && edits[part][key] !== null && valueAt(now, place) === undefined;
    if (isRestored) edits[part][key] = edited[part][key];
  }
  keep({ version, base, document: withRows(patched(now, edits)) }, id);
  return shared.map((place) => keysOf(place).at(-1)).map((key) => vocabulary.book_labels[key] ?? key);
}

/** What was typed over is no longer assumed. */
function withMarksCleared(edits, { assumed }) {
  const rows = touchedBy(edits).filter((place) => !/^\/(rules|risk)\//.test(place));
  const left = assumed?.filter((mark) => !rows.some((place) => overlap(mark, place)));
  return left?.length < assumed?.length ? { ...edits, assumed: left } : edits;
}

async function send(tries) {
  const [id, sent] = [state.bookId, unsaved()];
  const { places, faults } = withoutRows(sent.document);
  if (faults.length) return show(faults);
  try {
    const change = await patch(pathOf("words"), withMarksCleared(editsIn(sent), sent.document), sent.version);
    await changed(change);
    await readWords();
    keep(null, id);
    const news = change.warnings.filter(({ code }) => code !== "assumed_values"); // the editor lists those itself
    show(news.map((each) => ({ ...fromWarning(each), pointer: "" })));
  } catch (problem) {
    if (problem.code !== "book_changed" || !tries)
      return show(fromProblem(problem).map((note) => inItsRow(note, places)));
    const shared = await rebase();
    if (!shared.length) return send(tries - 1);
    show([
      fault(
        say(
          "Nothing was saved, as these were also changed elsewhere: {names}. Your edits are kept. Save again to put yours in their place.",
          { names: some(shared) },
        ),
      ),
    ]);
  }
}

export const save = () => send(TRIES);
