// Time-of-use bands, as a table of names and clock times. The scenario has a name for each period.

import { tags } from "../dom.js";
import { hoursOf, periodsIn, unreadableHours } from "../hours.js";
import { fault, noteList, withPlace } from "../notes.js";
import { pointerTo, valueAt, withValue } from "../pointers.js";
import { state } from "../state.js";
import { TextBox } from "../textbox.js";
import { cellsOf } from "../values.js";
import { Component, h } from "../vendor/preact.js";
import { say, titled } from "../words.js";
import { isAssumed } from "./assumed.js";
import { bandChart, colourOf } from "./charts.js";
import { dayOf, entered, notesWithin, revise } from "./draft.js";
import { entries, fields } from "./fields.js";

const { div, p, span, table, tbody, td, th, thead, tr } = tags;

const BANDS = "/retail/bands";
const ORDER = "/retail/band_order";
const NO_BAND = "";

const currentBands = () => Array.from({ length: dayOf(state.scenario).periods }, (_, period) => state.scenario.retail.bands[period] ?? NO_BAND);

/** The order and the limits of a band follow it when it is renamed, and go when it goes. */
function withBands(scenario, bands, renamed = new Map()) {
  const successor = (name) => [renamed.get(name) ?? name].filter((each) => bands.includes(each));
  let changed = entered(scenario, BANDS, bands);
  const order = [...new Set(valueAt(scenario, ORDER)?.flatMap(successor))];
  changed = order.length ? withValue(changed, ORDER, order) : entered(changed, ORDER, undefined);
  for (const pattern of Object.keys(fields).filter((each) => /^\/retail\/bounds\/.*\/\*$/.test(each))) {
    const byBand = pattern.slice(0, -"/*".length);
    for (const [name, limits] of Object.entries(valueAt(scenario, byBand) ?? {})) {
      changed = withValue(changed, byBand + pointerTo(name), undefined);
      for (const kept of successor(name)) changed = withValue(changed, byBand + pointerTo(kept), limits);
    }
  }
  return changed;
}

export class Bands extends Component {
  state = { newName: "" };
  shown = [];

  /** `rows` are pairs of a name and its hours. Those hours are taken from whichever band had them. */
  assign(rows, bands = currentBands()) {
    const names = rows.map(([name]) => name.trim());
    const assigned = bands.map((band) => (names.includes(band) ? NO_BAND : band));
    for (const [index, [, ...hours]] of rows.entries()) {
      const periods = periodsIn(hours.join(" "), bands.length);
      if (!names[index]) return this.setState({ refusal: say("Give the band a name first.") });
      if (!periods) return this.setState({ refusal: unreadableHours(hours.join(" "), bands.length) });
      for (const period of periods) assigned[period] = names[index];
    }
    this.setState({ refusal: null, newName: "" });
    revise(withBands(state.scenario, assigned));
  }

  rename(name, newName) {
    const bands = currentBands().map((band) => (band === name ? newName : band));
    this.shown = this.shown.map((each) => (each === name ? newName : each));
    revise(withBands(state.scenario, bands, new Map([[name, newName]])));
  }

  /** A name for each period, or rows of a name and its hours, in place of all the bands. */
  paste = (event) => {
    const rows = cellsOf(event.clipboardData.getData("text/plain"));
    const { periods } = dayOf(state.scenario);
    if (rows.flat().length < 2) return;
    event.preventDefault();
    const names = (rows.length === 1 ? rows[0] : rows.map((row) => row.at(-1))).map((name) => name.trim());
    if (names.length === periods && !names.some((name) => periodsIn(name, periods))) return revise(withBands(state.scenario, names));
    const isHeading = (row, index) => index === 0 && row.length > 1 && !/\d/.test(row.slice(1).join().normalize("NFKC"));
    if (rows.some((row) => row.length < 2)) return this.setState({ refusal: say("Paste two columns, the band and its hours, or one band for each period.") });
    this.assign(rows.filter((row, index) => !isHeading(row, index)), rows.length > 1 ? Array(periods).fill(NO_BAND) : undefined);
  };

  /** Rows keep their places while their hours are edited. */
  names(bands) {
    this.shown = [...new Set([...this.shown, ...bands])].filter((name) => name !== NO_BAND && bands.includes(name));
    return this.shown;
  }

  line(name, colour, hours, onName) {
    const shared = { "data-assumed": (hours && isAssumed(state.scenario, BANDS)) || undefined };
    const title = hours ? name : say("New row");
    return tr(
      td(span({ class: "swatch", style: { background: colour } })),
      td(h(TextBox, { text: name, onText: (text) => onName(text.trim()), "aria-label": titled(title, say("Band")), ...shared })),
      td(h(TextBox, { text: hours, onText: (text) => this.assign([[hours ? name : this.state.newName, text]]), "aria-label": titled(title, say("Hours")), ...shared })),
    );
  }

  render(_, { newName, refusal }) {
    const bands = currentBands();
    const names = this.names(bands);
    const lines = names.map((name, index) => this.line(name, colourOf(index), hoursOf(bands, name), (text) => this.rename(name, text)));
    const gaps = hoursOf(bands, NO_BAND);
    const notes = gaps ? [fault(say("These hours have no band yet: {hours}.", { hours: gaps }))] : notesWithin(BANDS);
    const blank = this.line(newName, "none", "", (text) => this.setState({ newName: text }));
    const heading = thead(tr(th(), th(say("Band")), th({ class: "wide" }, say("Hours"))));
    return [
      div(
        { class: "halves" },
        div(
          table({ class: "grid bands", "data-pointer": BANDS, onPaste: this.paste }, heading, tbody(lines, blank)),
          noteList([...notes, ...(refusal ? [fault(refusal)] : [])], withPlace),
          p({ class: "hint" }, say("Write hours as 08:00-11:00, 18:00-21:00. They are taken from the band that had them. You can paste from Excel.")),
          entries(ORDER),
        ),
        bandChart(state.scenario, bands, names),
      ),
    ];
  }
}
