// Building the page. Text is only ever appended as text.

import { gloss } from "./words.js";

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The service words its findings in English. In Chinese, they follow what their kind is called. */
function note(text, headline, grave) {
  const parts = headline ? [headline, element("small", { lang: "en" }, text)] : [text];
  return element("li", { className: grave ? "grave" : "" }, ...parts);
}

export const warningNote = ({ code, message }) => note(message, gloss("warning", code), false);
export const errorNote = (text, code) => note(text, gloss("error", code), true);

export function noteBeside(input, item) {
  const label = input.closest("label");
  (label.querySelector(".cautions") ?? label.appendChild(element("ul", { className: "cautions" }))).append(item);
  input.ariaInvalid = item.className === "grave";
}

export function clearNotes(part) {
  part.querySelectorAll("label .cautions").forEach((list) => list.remove());
  part.querySelectorAll(".cautions").forEach((list) => list.replaceChildren());
  part.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
}

/** Puts each fault of a problem beside the input that `inputFor` finds for its pointer, or else in `list`. */
export function showProblem(problem, list, inputFor = () => null) {
  if (!problem.code) throw problem; // a bug of the page
  if (!problem.errors?.length) list.append(errorNote(problem.detail, problem.code));
  for (const { pointer, detail } of problem.errors ?? []) {
    const input = inputFor(pointer);
    if (input) noteBeside(input, errorNote(detail[0].toUpperCase() + detail.slice(1), problem.code));
    else list.append(errorNote(pointer ? `${pointer}: ${detail}` : detail, problem.code));
  }
}

export function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
