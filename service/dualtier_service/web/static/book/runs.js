// What the views that ask something of the book share: a form, its earlier runs, and the answer beside it.

import { go, shown } from "../address.js";
import { get } from "../api.js";
import { control } from "../controls.js";
import { action, jump, labelled, tags } from "../dom.js";
import { noteList, withPlace } from "../notes.js";
import { timeOf } from "../runs/jobs.js";
import { outcome } from "../runs/outcome.js";
import { optionsOf, setOptions } from "../runs/question.js";
import { state, update } from "../state.js";
import { say } from "../words.js";
import { attempt, startRun } from "./shelf.js";

const { a, div, h2, h3, li, p, section, ul } = tags;

const MOST_SHOWN = 8;

export async function listRuns() {
  const { id } = state.book;
  const { items } = await get(`v1/jobs?options=false&limit=200&book_id=${id}`);
  if (id === state.bookId) update({ bookRuns: items });
}

export function optionBox(kind, key, field, afterwards) {
  const onChange = (value) => {
    setOptions(kind, { [key]: value });
    afterwards?.();
  };
  return labelled(field.label, control({ field, value: optionsOf(kind)[key], onChange, "aria-label": field.label }));
}

/**
 * `request` gives the run's { options, name }, or nothing if the form has said what is wrong.
 * `below` is what follows the answer, as { id, title, view }.
 */
export function asking({ kind, title, button, welcome, request, below }, ...form) {
  const { view, id } = shown();
  const run = async () => {
    const asked = await request();
    if (asked) go(`${view}/${(await startRun(kind, asked.options, asked.name)).id}`);
  };
  const earlier = state.bookRuns.filter((job) => job.kind === kind).slice(0, MOST_SHOWN);
  const { job } = state.outcome ?? {};
  const isOutdated = job?.book_id === state.book.id && job.book_version < state.book.version;
  const outdated = { text: say("The book has changed since this run. Run it again before you act on it.") };
  const answer = [
    noteList(isOutdated ? [outdated] : []),
    div(
      { class: "actions" },
      jump(title, view, { class: "on-phones" }),
      below && jump(below.title, below.id, { class: "main" }),
    ),
    outcome(),
    below?.view,
  ];
  const line = (job) => li(a({ href: `#${view}/${job.id}` }, timeOf(job)), " ", job.name);
  return div(
    { class: id ? "asking answered" : "asking" },
    section(
      { class: "card", id: view },
      h2(title),
      ...form,
      noteList(state.bookNotes, withPlace),
      action(button, () => attempt(run), { id: "run", class: "main wide", disabled: state.isAsking }),
      earlier.length > 0 && [h3(say("Earlier runs")), ul({ class: "runs" }, earlier.map(line))],
    ),
    id ? div({ class: "cards" }, answer) : section({ class: "card" }, p({ id: "welcome" }, welcome)),
  );
}
