// Controls that are bound to places in the draft. Their labels, units and help come from the service.

import { control } from "../controls.js";
import { tags } from "../dom.js";
import { noteList, withPlace } from "../notes.js";
import { isWithin, overlap, valueAt } from "../pointers.js";
import { state } from "../state.js";
import { say, vocabulary } from "../words.js";
import { isAssumed } from "./assumed.js";
import { entered, notesWithin, scenarioDraft } from "./draft.js";

const { details, div, small, span, summary } = tags;

export const { fields } = vocabulary;

/** The fields that hold values, at or under a pattern such as `/customers/*`. Those of a table below are not. */
export const fieldsAmong = (all, pattern) =>
  Object.keys(all).filter((each) => isWithin(each, pattern) && all[each].type !== "group" && !each.slice(pattern.length).includes("*"));
export const fieldsWithin = (pattern) => fieldsAmong(fields, pattern);

export function unitOf(field, document = state.scenario) {
  const currency = document?.currency ?? fields["/currency"].default;
  return field.unit.replace("{currency}", () => (currency === "CNY" ? say("CNY") : currency));
}

/** The control for one place. It shows whether the value is assumed, and whether a fault is about it. */
export function cell(pointer, field, title, onChange, draft = scenarioDraft) {
  const { document } = draft;
  const isAbout = (note) => note.grave && overlap(note.pointer, pointer) && note.pointer.split("/").length >= pointer.split("/").length - 1;
  const assumed = isAssumed(document, pointer);
  return control({
    field,
    value: valueAt(document, pointer),
    onChange: onChange ?? ((value) => draft.revise(entered(draft.document, pointer, value))),
    day: draft.day,
    title: assumed ? say("Assumed. Type your own value over it.") : undefined,
    "aria-label": title,
    "aria-invalid": draft.notesWithin("").some(isAbout),
    "data-pointer": pointer,
    "data-assumed": assumed || undefined,
  });
}

export function entry(pointer, onChange, draft = scenarioDraft) {
  const field = draft.fields[pointer];
  const title = span(field.label, !field.percent && span({ class: "unit" }, unitOf(field, draft.document)));
  const notes = draft.notesWithin(pointer);
  const content = (note) => (note.pointer === pointer ? note.text : withPlace(note));
  return div({ class: "field", key: pointer }, title, cell(pointer, field, field.label, onChange, draft), small(field.help), noteList(notes, content));
}

/** The entries of all fields at or under these pointers, and the notes on the groups that they form. */
export function entries(...pointers) {
  const isOnAGroup = (note) => fields[note.pointer]?.type === "group";
  return [
    div({ class: "fields" }, pointers.flatMap(fieldsWithin).map((pointer) => entry(pointer))),
    noteList(pointers.flatMap(notesWithin).filter(isOnAGroup), withPlace),
  ];
}

/** What few need stays folded away, unless a fault is in it. */
export function folded(title, pointers, ...content) {
  const unfold = (element) => {
    if (element && pointers.flatMap(notesWithin).some((note) => note.grave)) element.open = true;
  };
  const isGuessed = pointers.some((pointer) => isAssumed(state.scenario, pointer));
  return details({ ref: unfold }, summary(title, isGuessed && span({ class: "badge" }, say("Assumed"))), ...content);
}
