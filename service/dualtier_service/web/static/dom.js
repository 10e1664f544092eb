// Views are functions of the state, and Preact keeps the page in step with them. Text is only ever text.

import { h, isValidElement } from "./vendor/preact.js";

const isProperties = (first) => first?.constructor === Object && !isValidElement(first);

/** `tags.p({ class: "hint" }, "text")` is that paragraph. The properties may be left out. */
export const tags = new Proxy({}, {
  get: (_, tag) => (first, ...rest) => (isProperties(first) ? h(tag, first, ...rest) : h(tag, null, first, ...rest)),
});

export const action = (text, onClick, properties) => tags.button({ type: "button", onClick, ...properties }, text);

export const link = (text, onClick, properties) => action(text, onClick, { class: "plain", ...properties });

/** A button that scrolls down to a part of the view. */
export const jump = (text, id, properties) => action(`${text} ↓`, () => document.getElementById(id).scrollIntoView(), properties);

export const labelled = (title, ...controls) => tags.label({ class: "field" }, tags.span(title), ...controls);

/** `choices` are pairs of a value and its title. */
export function choose(choices, value, onChange, properties) {
  const options = choices.map(([each, title]) => tags.option({ value: each }, title));
  return tags.select({ value, onChange: ({ target }) => onChange(target.value), ...properties }, options);
}

export function tick(title, checked, onChange, properties) {
  const box = tags.input({ type: "checkbox", checked, onChange: ({ target }) => onChange(target.checked), ...properties });
  return tags.label({ class: "tick" }, box, title);
}

export function save(blob, name) {
  const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
