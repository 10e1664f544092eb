// The dialog in which a list is edited: a box for each period of the day, or else lines of text.

import { action, labelled, tags } from "./dom.js";
import { fault, noteList } from "./notes.js";
import { TextBox } from "./textbox.js";
import { cellsOf, clock, isNumber, readNumber, written } from "./values.js";
import { Component, h } from "./vendor/preact.js";
import { say } from "./words.js";

const { dialog, div, h2, p, textarea } = tags;

const dayOf = (text) => text.match(/^\s*\d{4}(\D\d\d?){2}/)?.[0].match(/\d+/g).map(Number).join();

export class ListDialog extends Component {
  constructor(props) {
    super(props);
    const { field, value, day } = props;
    this.isByPeriod = field.axes.join() === "period";
    this.dates = field.axes.join() === "day,period" ? day.dates : undefined;
    if (this.isByPeriod) {
      const length = Math.max(day.periods, Array.isArray(value) ? value.length : 0);
      this.state = { values: Array.from({ length }, (_, period) => (Array.isArray(value) ? value[period] : value)) };
    } else {
      const line = (row, index) => [this.dates?.[index] ?? [], row].flat().map((each) => written(each, field)).join("\t");
      this.state = { text: Array.isArray(value) ? value.map(line).join("\n") : written(value, field) };
    }
  }

  componentDidMount() {
    this.base.showModal();
  }

  finish(value) {
    this.props.onChange(value);
    this.base.close();
  }

  accept = () => {
    const { values, text } = this.state;
    if (!this.isEdited) return this.base.close();
    if (!this.isByPeriod) return this.acceptLines(cellsOf(text));
    const given = values.slice(0, Math.max(this.props.day.periods, values.findLastIndex((each) => each != null) + 1));
    this.finish(given.some((each) => each != null) ? given.map((each) => each ?? null) : undefined);
  };

  acceptLines(rows) {
    const { field } = this.props;
    const entry = (cell) => (field.type === "text" ? cell.trim() : (readNumber(cell) ?? null));
    if (!rows.length) return this.finish(undefined);
    if (field.single && rows.flat().length === 1) return this.finish(entry(rows[0][0]));
    if (field.axes.length === 1) return this.finish(rows.flat().map(entry));
    const isDated = ([first]) => this.dates && !isNumber(first) && dayOf(first);
    const stray = rows.findIndex((row, index) => isDated(row) && dayOf(row[0]) !== dayOf(this.dates[index] ?? ""));
    if (stray < 0) return this.finish(rows.map((row) => row.slice(isDated(row) ? 1 : 0).map(entry)));
    const refusal = say("Line {line} is for {date}, which is not the price day in that place. Give the same days, in the same order.", {
      line: stray + 1, date: rows[stray][0],
    });
    this.setState({ refusal });
  }

  edit(changes) {
    this.isEdited = true;
    Object.assign(this.state, changes); // at once, for a click on OK that comes before the next drawing
    this.forceUpdate();
  }

  periodBox(value, period) {
    const { field, day } = this.props;
    const put = (numbers) => this.edit({ values: this.state.values.toSpliced(period, numbers.length, ...numbers) });
    const onPaste = (event) => {
      const cells = cellsOf(event.clipboardData.getData("text/plain")).flat();
      if (cells.length < 2) return;
      event.preventDefault();
      put(cells.map((cell) => readNumber(cell)));
    };
    const onText = (text) => put([readNumber(text, field.percent)]);
    const title = period < day.periods ? clock(period, day.periods) : say("Too many");
    return labelled(title, h(TextBox, { text: written(value, field), class: "number", onText, onPaste }));
  }

  render({ field, title, onClose }, { values, text, refusal }) {
    const onInput = ({ target }) => this.edit({ text: target.value });
    const own = (event) => event.stopPropagation(); // not for the table that the dialog is in
    return dialog(
      { onClose, onPaste: own, onKeyDown: own, "aria-label": title },
      h2(title),
      p({ class: "hint" }, field.help, " ", say("You can paste from Excel.")),
      this.isByPeriod
        ? div({ class: "periods" }, values.map((value, period) => this.periodBox(value, period)))
        : textarea({ value: text, rows: 14, wrap: "off", onInput, "aria-label": title }),
      noteList(refusal ? [fault(refusal)] : []),
      div(
        { class: "actions" },
        action(say("Clear"), () => this.finish(undefined)),
        action(say("Cancel"), () => this.base.close()),
        action(say("OK"), this.accept, { class: "main" }),
      ),
    );
  }
}
