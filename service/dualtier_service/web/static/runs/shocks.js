// One's own shocks for a stress test. They are kept with `hours` as typed, where a job takes `periods`.

import { Problem } from "../api.js";
import { control, numberField } from "../controls.js";
import { action, labelled, link, tags } from "../dom.js";
import { hoursOf, periodsIn, unreadableHours } from "../hours.js";
import { noteList } from "../notes.js";
import { isWithin } from "../pointers.js";
import { say, titled } from "../words.js";

const { div, fieldset, legend, p } = tags;

const textField = (more) => ({ type: "text", axes: [], ...more });

const FIELDS = {
  name: textField({ label: say("Name") }),
  hours: textField({ label: say("Hours, such as 17-21"), default: "00:00-24:00" }),
  price: numberField({ label: say("Spot price set to, per MWh") }),
  price_factor: numberField({ label: say("Spot price times"), default: 1 }),
  price_shift: numberField({ label: say("Spot price plus, per MWh"), default: 0 }),
  load_factor: numberField({ label: say("Load times"), default: 1 }),
  markets: textField({
    label: say("Spot market"),
    choices: { both: say("Both"), intra: say("Intra-provincial spot"), inter: say("Inter-provincial spot") },
    default: "both",
  }),
  inter_fill_ratio: numberField({ label: say("Inter-provincial fill ratio"), percent: true }),
  congestion_factor: numberField({ label: say("Congestion price times"), default: 1 }),
};

const titleOf = (index) => say("Shock {number}", { number: index + 1 });

/** As a job takes them, for a day of so many periods. */
export function asRequested(shocks, periods) {
  return shocks.map(({ hours, name, ...shock }, index) => {
    const hit = hours && periodsIn(hours, periods);
    if (hours && !hit?.size) throw new Problem({ errors: [{ pointer: `/options/shocks/${index}/hours`, detail: unreadableHours(hours, periods) }] });
    return { ...shock, name: name ?? titleOf(index), periods: hit && [...hit] };
  });
}

export const asTyped = (shocks, length) =>
  shocks.map(({ periods, ...shock }) => ({ ...shock, hours: periods ? hoursOf(Array.from({ length }, (_, period) => periods.includes(period)), true) : undefined }));

export function shockBoxes(shocks, notes, onShocks) {
  const boxes = (shock, index) => {
    const box = ([key, field]) => {
      const own = notes.filter(({ pointer }) => isWithin(pointer, `/options/shocks/${index}/${key}`));
      const onChange = (value) => onShocks(shocks.with(index, { ...shock, [key]: value }));
      const properties = { "aria-label": titled(titleOf(index), field.label), "aria-invalid": own.length > 0 };
      return div(labelled(field.label, control({ field, value: shock[key], onChange, ...properties })), noteList(own));
    };
    const remove = link(say("Delete"), () => onShocks(shocks.toSpliced(index, 1)), { "aria-label": titled(titleOf(index), say("Delete")) });
    return fieldset(legend(titleOf(index), " ", remove), div({ class: "pairs" }, Object.entries(FIELDS).map(box)));
  };
  return [
    shocks.map(boxes),
    p({ class: "hint" }, say("Your own shocks take the place of the usual ones. Prices are first set, then multiplied, then added to.")),
    action(say("Add a shock"), () => onShocks([...shocks, {}]), { class: "wide" }),
  ];
}
