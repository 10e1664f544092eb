// Files of prices or load. Where the service has a doubt, a box appears for the option that settles it.

import { post } from "./api.js";
import { element } from "./dom.js";
import { gloss } from "./words.js";

export function upload(path, part, extra = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(extra)) form.set(name, value);
  for (const input of part.querySelectorAll("[name]")) {
    if (input.files || input.value) form.set(input.name, input.files?.[0] ?? input.value);
  }
  return post(path, form);
}

export const hasEveryFile = (part) => [...part.querySelectorAll("[type=file]")].every((input) => input.files.length);

/** The input that a fault points at, which is made if it is an option that has not been asked for yet. */
export function inputFor(part, pointer) {
  const name = pointer.slice(1);
  const known = [...part.querySelectorAll("[name]")];
  if (!name || known.some((input) => input.name === name)) return known.find((input) => input.name === name);
  const file = known.find((input) => name.startsWith(`${input.name}_`)) ?? known[0];
  const option = name.replace(`${file.name}_`, "");
  const input = element("input", { name });
  input.dataset.ofFile = file.name;
  const title = gloss("option", option) ?? option[0].toUpperCase() + option.slice(1).replace("_", " ");
  file.closest("label").after(element("label", {}, element("span", {}, title), input));
  return input;
}

/** What settled a doubt about one file must not be applied to the next. */
export function forgetOptions(part, changed) {
  for (const input of changed?.files ? part.querySelectorAll(`[data-of-file="${changed.name}"]`) : []) {
    input.closest("label").remove();
  }
}
