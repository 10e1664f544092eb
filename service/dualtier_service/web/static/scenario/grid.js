// A list in the scenario as a table. As in a spreadsheet, it takes a paste, and its blank last row starts a new one.

import { action, link, tags } from "../dom.js";
import { fault, noteList, withPlace } from "../notes.js";
import { valueAt, withValue } from "../pointers.js";
import { state } from "../state.js";
import { cellsOf } from "../values.js";
import { Component } from "../vendor/preact.js";
import { say, titled } from "../words.js";
import { marksOf, unmarked, withMarks, withoutRow } from "./assumed.js";
import { dayOf, entered, notesWithin, revise } from "./draft.js";
import { cell, fields, fieldsWithin, unitOf } from "./fields.js";
import { laidOut, Misfit } from "./pasting.js";

const { div, p, span, table, tbody, td, th, thead, tr } = tags;

/**
 * `pointer` is the list's. `usual` are the keys of the columns that always show, in order; others show when used.
 * `guesses(scenario)` gives values for a new row, which are marked as assumed until they are overtyped.
 */
export class Grid extends Component {
  get rows() {
    return valueAt(state.scenario, this.props.pointer) ?? [];
  }

  get allColumns() {
    const pattern = `${this.props.pointer}/*`;
    return fieldsWithin(pattern).map((each) => ({ key: each.slice(pattern.length + 1), field: fields[each] }));
  }

  get columns() {
    const { pointer, usual } = this.props;
    const all = this.allColumns;
    if (!usual) return all;
    const isUsed = ({ key, field }) =>
      this.rows.some((row, index) => {
        const value = JSON.stringify(valueAt(row, `/${key}`) ?? field.default);
        return value !== JSON.stringify(field.default) || notesWithin(`${pointer}/${index}/${key}`).length;
      });
    const others = all.filter((column) => !usual.includes(column.key) && (this.state.showsAll || isUsed(column)));
    return [...usual.map((key) => all.find((column) => column.key === key)), ...others];
  }

  /** `rows` are lists of pairs of a column and its value, for the rows from `start` on. */
  put(start, rows) {
    let { scenario } = state;
    for (const [offset, pairs] of rows.entries()) {
      const row = `${this.props.pointer}/${start + offset}`;
      if (!valueAt(scenario, row)) scenario = this.withNewRow(scenario, row);
      for (const [{ key }, value] of pairs) scenario = entered(scenario, `${row}/${key}`, value);
    }
    this.setState({ refusal: null });
    revise(scenario);
  }

  withNewRow(scenario, row) {
    const { pointer, fresh, guesses } = this.props;
    const guessed = guesses?.(scenario) ?? {};
    const marks = [...marksOf(unmarked(scenario, row)), ...Object.keys(guessed).map((key) => `${row}/${key}`)];
    return withMarks(withValue(scenario, pointer, [...(valueAt(scenario, pointer) ?? []), { ...fresh, ...guessed }]), marks);
  }

  paste(event, row, column) {
    const text = event.clipboardData.getData("text/plain");
    const cells = cellsOf(text);
    if (!/[\t\n]/.test(text) || !cells.length) return; // a word, which goes where the caret is
    event.preventDefault();
    event.stopPropagation();
    try {
      this.put(row, laidOut(cells, this.columns.slice(column), this.allColumns, dayOf(state.scenario).periods));
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      this.setState({ refusal: error.message });
    }
  }

  line(index, columns) {
    const { pointer } = this.props;
    const row = this.rows[index];
    const name = row ? (row.name ?? index + 1) : say("New row");
    const cells = columns.map((column, place) => {
      const field = row ? column.field : { ...column.field, default: undefined };
      const onChange = (value) => (row || value !== undefined) && this.put(index, [[[column, value]]]);
      const onPasteCapture = (event) => event.target.closest("dialog") || this.paste(event, index, place);
      const onFocusCapture = () => this.setState({ help: titled(field.label, field.help) });
      return td({ key: column.key, onPasteCapture, onFocusCapture }, cell(`${pointer}/${index}/${column.key}`, field, titled(name, field.label), onChange));
    });
    const remove = () => revise(withoutRow(state.scenario, pointer, index));
    const button = row && action("×", remove, { class: "remove", "aria-label": titled(name, say("Delete")), title: say("Delete") });
    const notes = notesWithin(`${pointer}/${index}`);
    return tbody(
      { class: row ? "" : "new" },
      tr(cells, td(button)),
      notes.length > 0 && tr({ class: "notes" }, td({ colSpan: columns.length + 1 }, noteList(notes, withPlace))),
    );
  }

  render({ pointer, usual }, { showsAll, refusal, help }) {
    const { columns, rows } = this;
    const heading = ({ key, field }) => {
      const kind = field.axes.length ? "list" : Object.keys(field.choices).length ? "choice" : field.type;
      return th({ key, class: kind, title: field.help }, field.label, span({ class: "unit" }, unitOf(field)));
    };
    const lines = Array.from({ length: rows.length + 1 }, (_, index) => this.line(index, columns));
    const toggle = () => this.setState({ showsAll: !showsAll });
    return [
      div({ class: "scroll" }, table({ class: "grid", "data-pointer": pointer, onKeyDown: moveDown }, thead(tr(columns.map(heading), th())), lines)),
      noteList([...notesWithin(pointer).filter((note) => note.pointer === pointer), ...(refusal ? [fault(refusal)] : [])], withPlace),
      div(
        { class: "hint spread" },
        say("Paste from Excel, with or without the headings. A series is one row or one column of numbers."),
        usual && link(showsAll ? say("Fewer columns") : say("All columns"), toggle),
      ),
      p({ class: "hint column-help" }, help),
    ];
  }
}

/** Enter and the arrow keys move between rows. */
function moveDown(event) {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.isComposing || event.target.tagName !== "INPUT") return;
  const body = event.target.closest("tbody");
  const next = body.parentElement.tBodies[[...body.parentElement.tBodies].indexOf(body) + step];
  event.preventDefault();
  next?.rows[0].cells[event.target.closest("td").cellIndex].querySelector("input")?.select();
}
