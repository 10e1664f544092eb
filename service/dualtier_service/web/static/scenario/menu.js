// The packages on sale and the limits of their tariffs, and the rival that they are sold against.

import { numberField } from "../controls.js";
import { tags, tick } from "../dom.js";
import { noteList, withPlace } from "../notes.js";
import { valueAt } from "../pointers.js";
import { state } from "../state.js";
import { say, titled, vocabulary } from "../words.js";
import { isAssumed } from "./assumed.js";
import { entered, notesWithin, revise, terms } from "./draft.js";
import { cell, entries, entry, fields, folded, unitOf } from "./fields.js";

const { div, span, table, tbody, td, th, thead, tr } = tags;

const PACKAGES = "/retail/packages";
const BOUNDS = "/retail/bounds";
const CHOICE = "/retail/choice";

export function menu() {
  return [
    packages(),
    entries("/retail/catalog_price", "/retail/steps", "/retail/current_fee", "/retail/current_price"),
    ranges(["/retail/discount", "/retail/split_ratio", "/retail/fee"].map((pointer) => ({ ...fields[`${pointer}/min`], pointer, label: fields[pointer].label }))),
    folded(fields[BOUNDS].label, [BOUNDS], ranges(terms().map(boundsOf)), noteList(notesWithin(BOUNDS).filter(isOnNoTerm), withPlace)),
  ];
}

function packages() {
  const { choices, default: usual, label } = fields[PACKAGES];
  const onSale = valueAt(state.scenario, PACKAGES) ?? usual;
  const toggle = (name, isOn) => {
    const changed = entered(state.scenario, PACKAGES, isOn ? [...onSale, name] : onSale.filter((each) => each !== name));
    revise(isOn ? changed : entered(changed, `${BOUNDS}/${name}`, undefined));
  };
  const ticks = Object.entries(choices).map(([name, title]) => tick(title, onSale.includes(name), (isOn) => toggle(name, isOn)));
  const assumed = isAssumed(state.scenario, PACKAGES) || undefined;
  return [
    div({ class: "ticks", role: "group", "aria-label": label, "data-pointer": PACKAGES, "data-assumed": assumed }, ticks),
    noteList(notesWithin(PACKAGES), withPlace),
  ];
}

const boundsOf = (term) => ({ ...term, pointer: BOUNDS + term.pointer, label: titled(term.package, term.title) });
const isOnNoTerm = (note) => !terms().some((term) => notesWithin(BOUNDS + term.pointer).includes(note));

/** A row for each range. The limits that a term has without its own show faintly. */
function ranges(rows) {
  const line = ({ pointer, label, percent, unit, least, most }) => {
    const end = (key, title, usual) => td(cell(`${pointer}/${key}`, numberField({ percent, default: usual }), titled(label, title)));
    const notes = notesWithin(pointer);
    return tbody(
      { key: pointer },
      tr(th({ scope: "row" }, label, span({ class: "unit" }, unitOf({ unit }))), end("min", say("Lowest"), least), end("max", say("Highest"), most)),
      notes.length > 0 && tr({ class: "notes" }, td({ colSpan: 3 }, noteList(notes, withPlace))),
    );
  };
  return table({ class: "grid ranges" }, thead(tr(th(), th({ class: "number" }, say("Lowest")), th({ class: "number" }, say("Highest")))), rows.map(line));
}

/** Each model of choice has fields of its own, and refuses the other's. */
export function rival() {
  const model = valueAt(state.scenario, `${CHOICE}/model`) ?? fields[`${CHOICE}/model`].default;
  const own = vocabulary.choice_models[model].map((key) => {
    const withModel = (scenario) => (valueAt(scenario, CHOICE) ? scenario : entered(scenario, CHOICE, { model }));
    return entry(`${CHOICE}/${key}`, (value) => revise(entered(withModel(state.scenario), `${CHOICE}/${key}`, value)));
  });
  return [
    div({ class: "fields" }, entry(`${CHOICE}/model`, (chosen) => revise(entered(state.scenario, CHOICE, { model: chosen }))), own),
    noteList(notesWithin(CHOICE).filter((note) => note.pointer === CHOICE), withPlace),
  ];
}
