// A list in a draft as a table. As in a spreadsheet, it takes a paste, and its blank last row starts a new one.

import { action, link, tags } from "../dom.js";
import { fault, noteList, withPlace } from "../notes.js";
import { valueAt, withValue } from "../pointers.js";
import { cellsOf } from "../values.js";
import { Component } from "../vendor/preact.js";
import { say, titled } from "../words.js";
import { marksOf, unmarked, withMarks, withoutRow } from "./assumed.js";
import { entered, scenarioDraft } from "./draft.js";
import { cell, fieldsAmong, unitOf } from "./fields.js";
import { laidOut, Misfit } from "./pasting.js";

const { div, input, p, span, table, tbody, td, th, thead, tr } = tags;

/**
 * `pointer` is the list's. `usual` are the keys of the columns that always show, in order; others show when used.
 * `guesses(scenario)` gives values for a new row, which are marked as assumed until they are overtyped.
 * With `pageSize`, a long list shows that many rows at a time, and can be searched.
 */
export class Grid extends Component {
  get draft() {
    return this.props.draft ?? scenarioDraft;
  }

  /** The indices of the rows that the search finds. A row stays found while it is edited, as does a new one. */
  get found() {
    const { hidden } = this.state;
    return [...this.rows.keys()].filter((index) => !hidden?.has(index));
  }

  search(query) {
    const wanted = query.trim().toLowerCase();
    const misses = (index) => !Object.values(this.rows[index]).join("\n").toLowerCase().includes(wanted);
    this.setState({ query, hidden: new Set([...this.rows.keys()].filter(misses)), page: 0 });
  }

  get rows() {
    return valueAt(this.draft.document, this.props.pointer) ?? [];
  }

  get allColumns() {
    const pattern = `${this.props.pointer}/*`;
    const { fields } = this.draft;
    return fieldsAmong(fields, pattern).map((each) => ({ key: each.slice(pattern.length + 1), field: fields[each] }));
  }

  get columns() {
    const { pointer, usual } = this.props;
    const all = this.allColumns;
    if (!usual) return all;
    const isUsed = ({ key, field }) =>
      this.rows.some((row, index) => {
        const value = JSON.stringify(valueAt(row, `/${key}`) ?? field.default);
        return value !== JSON.stringify(field.default) || this.draft.notesWithin(`${pointer}/${index}/${key}`).length;
      });
    const others = all.filter((column) => !usual.includes(column.key) && (this.state.showsAll || isUsed(column)));
    return [...usual.map((key) => all.find((column) => column.key === key)), ...others];
  }

  /** `rows` are lists of pairs of a column and its value, for the found rows from `start` on, and then new ones. */
  put(start, rows) {
    let scenario = this.draft.document;
    const [found, end] = [this.found.filter((index) => index >= start), this.rows.length];
    for (const [offset, pairs] of rows.entries()) {
      const row = `${this.props.pointer}/${found[offset] ?? end + offset - found.length}`;
      if (!valueAt(scenario, row)) scenario = this.withNewRow(scenario, row);
      for (const [{ key }, value] of pairs) scenario = entered(scenario, `${row}/${key}`, value);
    }
    this.setState({ refusal: null, ...(start === end && { page: Infinity }) });
    this.draft.revise(scenario);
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
      this.put(row, laidOut(cells, this.columns.slice(column), this.allColumns, this.draft.day.periods));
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
      const onFocusCapture = () => this.setState({ help: field.help && titled(field.label, field.help) });
      return td({ key: column.key, onPasteCapture, onFocusCapture }, cell(`${pointer}/${index}/${column.key}`, field, titled(name, field.label), onChange, this.draft));
    });
    const remove = () => {
      this.setState({ hidden: new Set([...(this.state.hidden ?? [])].map((each) => (each > index ? each - 1 : each))) });
      this.draft.revise(withoutRow(this.draft.document, pointer, index));
    };
    const button = row && action("×", remove, { class: "remove", "aria-label": titled(name, say("Delete")), title: say("Delete") });
    const notes = this.draft.notesWithin(`${pointer}/${index}`);
    return tbody(
      { key: index, class: row ? "" : "new" },
      tr(cells, td(button)),
      notes.length > 0 && tr({ class: "notes" }, td({ colSpan: columns.length + 1 }, noteList(notes, withPlace))),
    );
  }

  /** The indices of the rows to show, among them any with a note, and the controls that turn to others. */
  paged(size) {
    const { found, rows } = this;
    if (!(rows.length > size || this.state.query)) return [[...rows.keys()]];
    const last = Math.max(Math.ceil(found.length / size) - 1, 0);
    const page = Math.min(this.state.page ?? 0, last);
    const noted = this.draft.notesWithin(this.props.pointer).map((note) => parseInt(note.pointer.slice(this.props.pointer.length + 1)));
    const shown = new Set([...found.slice(page * size, (page + 1) * size), ...noted.filter((index) => rows[index]).slice(0, size)]);
    const turn = (text, to) => action(text, () => this.setState({ page: to }), { disabled: to < 0 || to > last });
    const onInput = ({ target }) => this.search(target.value);
    return [
      [...shown].sort((one, other) => one - other),
      div(
        { class: "pager" },
        input({ type: "search", value: this.state.query ?? "", onInput, placeholder: say("Search"), "aria-label": say("Search") }),
        span({ class: "hint" }, say("Rows: {count}. Page {page} of {pages}.", { count: found.length, page: page + 1, pages: last + 1 })),
        turn(say("Previous"), page - 1),
        turn(say("Next"), page + 1),
      ),
    ];
  }

  render({ pointer, usual, pageSize }, { showsAll, refusal, help }) {
    const { columns, rows } = this;
    const heading = ({ key, field }) => {
      const kind = field.axes.length ? "list" : Object.keys(field.choices).length ? "choice" : field.type;
      const style = field.width && { minWidth: `${Math.max(6 * field.width, 104)}px` };
      return th({ key, class: kind, title: field.help, style }, field.label, span({ class: "unit" }, unitOf(field, this.draft.document)));
    };
    const [shown, pager] = this.paged(pageSize);
    const lines = [...shown, rows.length].map((index) => this.line(index, columns));
    const toggle = () => this.setState({ showsAll: !showsAll });
    return [
      pager,
      div({ class: "scroll" }, table({ class: "grid", "data-pointer": pointer, onKeyDown: moveDown }, thead(tr(columns.map(heading), th())), lines)),
      noteList([...this.draft.notesWithin(pointer).filter((note) => note.pointer === pointer), ...(refusal ? [fault(refusal)] : [])], withPlace),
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
