// One's own tariffs, typed as they are published: as prices, where the scenario counts discounts off the catalog.

import { control, numberField } from "../controls.js";
import { tags } from "../dom.js";
import { noteList } from "../notes.js";
import { isWithin, valueAt, withValue } from "../pointers.js";
import { terms } from "../scenario/draft.js";
import { unitOf } from "../scenario/fields.js";
import { state } from "../state.js";
import { titled } from "../words.js";

const { div, fieldset, label, legend, span } = tags;

const rounded = (number) => +number.toFixed(9);

const published = ({ origin, sign }, value) => (origin === null || typeof value !== "number" ? value : rounded(origin + sign * value));
const counted = ({ origin, sign }, price) => (origin === null || typeof price !== "number" ? price : rounded((price - origin) * sign));

/** What was typed, or else the tariff of the plan last seen, or else the middle of its limits. */
function priceOf(term) {
  const { prices } = state.question;
  return term.pointer in prices ? prices[term.pointer] : published(term, valueAt(state.lastTariffs, term.pointer) ?? term.middle);
}

export const ownTariffs = () => terms().reduce((tariffs, term) => withValue(tariffs, term.pointer, counted(term, priceOf(term))), {});

export const asPrices = (tariffs) => Object.fromEntries(terms().map((term) => [term.pointer, published(term, valueAt(tariffs, term.pointer))]));

export function tariffBoxes(notes, onPrices) {
  const box = (term) => {
    const onChange = (price) => onPrices({ ...state.question.prices, [term.pointer]: price });
    const own = notes.filter((note) => isWithin(`/options/tariffs${term.pointer}`, note.pointer) && note.pointer.startsWith("/options/tariffs/"));
    const properties = { "aria-label": titled(term.package, term.published), "aria-invalid": own.length > 0 };
    const title = span(term.published, !term.percent && span({ class: "unit" }, unitOf(term)));
    return div(label({ class: "field" }, title, control({ field: numberField(term), value: priceOf(term), onChange, ...properties })), noteList(own));
  };
  const packages = [...new Set(terms().map((term) => term.package))];
  return packages.map((title) => fieldset(legend(title), div({ class: "pairs" }, terms().filter((term) => term.package === title).map(box))));
}
