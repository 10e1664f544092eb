// Faults and warnings in one shape: { text, grave, pointer }, and whatever else the service said of them.

import { Problem } from "./api.js";
import { tags } from "./dom.js";
import { titled } from "./words.js";

export const fault = (text, pointer = "") => ({ text, pointer, grave: true });
export const fromFault = ({ detail, ...rest }) => ({ ...rest, text: detail, grave: true });
export const fromWarning = ({ message, pointer, ...rest }) => ({ ...rest, text: message, pointer: pointer ?? "" });

export function fromProblem(problem) {
  if (!(problem instanceof Problem)) throw problem; // a bug of the page
  return problem.errors?.length ? problem.errors.map(fromFault) : [fault(problem.detail)];
}

/** A fault's text continues the name of its place. A warning's stands by itself. */
export const withPlace = (note) => (note.grave && note.label ? titled(note.label, note.text) : note.text);

const capitalised = ({ text }) => text.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

export function noteList(notes, content = capitalised) {
  const items = notes.map((note) => tags.li({ class: note.grave ? "grave" : "" }, content(note)));
  return tags.ul({ class: "cautions", "aria-live": "polite" }, items);
}
