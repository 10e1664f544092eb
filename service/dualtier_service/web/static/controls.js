// The control for a field, as the service describes it: { type, axes, single, percent, choices, default }.

import { action, choose, tags } from "./dom.js";
import { ListDialog } from "./lists.js";
import { TextBox } from "./textbox.js";
import { cellsOf, read, summary, written } from "./values.js";
import { Component, h } from "./vendor/preact.js";
import { say } from "./words.js";

export const numberField = (more) => ({ type: "number", axes: [], ...more });

/** `day` is { periods, dates }, which label a list. `properties` go to the input itself. */
export function control({ field, value, onChange, day, ...properties }) {
  if (field.type === "flag") {
    const checked = (value ?? field.default) === true;
    return tags.input({ type: "checkbox", checked, onChange: ({ target }) => onChange(target.checked), ...properties });
  }
  if (Object.keys(field.choices ?? {}).length) {
    const shown = value ?? field.default ?? "";
    const stray = Object.hasOwn(field.choices, shown) ? [] : [[shown, shown]];
    return choose([...stray, ...Object.entries(field.choices)], shown, onChange, properties);
  }
  const isList = Array.isArray(value);
  const box = h(TextBox, {
    text: written(value, field),
    placeholder: isList ? summary(value, field) : written(field.default, field),
    class: [field.type, isList && "holds-list"].filter(Boolean).join(" "),
    onText: (text) => onChange(read(text, field, day)),
    onPaste: field.axes.length ? (event) => pasteList(event, field, onChange) : undefined,
    ...properties,
  });
  return field.axes.length ? h(ListCell, { field, value, onChange, day, title: properties["aria-label"] }, box) : box;
}

function pasteList(event, field, onChange) {
  const rows = cellsOf(event.clipboardData.getData("text/plain"));
  if (rows.flat().length < 2) return;
  event.preventDefault();
  const entry = (cell) => read(cell, { ...field, axes: [] }, { isPasted: true }) ?? null;
  onChange(field.axes.length > 1 ? rows.map((row) => row.map(entry)) : rows.flat().map(entry));
}

/** A box with a button that opens its list. */
class ListCell extends Component {
  render({ children, ...list }, { isOpen }) {
    const open = action("…", () => this.setState({ isOpen: true }), { class: "open", title: say("See and edit each value") });
    const dialog = isOpen && h(ListDialog, { ...list, onClose: () => this.setState({ isOpen: false }) });
    return tags.div({ class: "list-cell" }, children, open, dialog);
  }
}
