// The scenario that is being edited. Each change can be undone, and the service checks it soon after.

import { post } from "../api.js";
import { fromFault, fromProblem, fromWarning } from "../notes.js";
import { isWithin, patternOf, valueAt, withValue } from "../pointers.js";
import { state, update } from "../state.js";
import { say, vocabulary } from "../words.js";
import { unmarked } from "./assumed.js";

const MOST_UNDONE = 100;
const PAUSE_BEFORE_CHECK = 250; // ms

let timer;

/** Opens a scenario from elsewhere, with its own `origin` or null, and the notes that came with it. */
export function replace(scenario, origin, notes = []) {
  const isLost = state.scenario && JSON.stringify(state.scenario) !== JSON.stringify(scenario);
  const warning = { text: say("This took the place of the scenario that was open. Undo brings that back.") };
  revise(scenario, origin);
  update({ sourceNotes: isLost ? [...notes, warning] : notes });
}

export function revise(scenario, origin = state.origin) {
  const before = state.scenario ? [{ scenario: state.scenario, origin: state.origin }] : [];
  show({ scenario, origin, earlier: [...state.earlier, ...before].slice(-MOST_UNDONE) });
}

export const undo = () => show({ ...state.earlier.at(-1), sourceNotes: [], earlier: state.earlier.slice(0, -1) });

function show(changes) {
  update(changes);
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_BEFORE_CHECK);
}

/** With a value that the user gave, and which is therefore no longer assumed. */
export function entered(scenario, pointer, value) {
  const changed = withValue(unmarked(scenario, pointer), pointer, value);
  const emptiedTheMonth = pointer.startsWith("/month/") && !changed.month;
  return emptiedTheMonth ? { ...changed, month: {} } : changed; // `{}` is still a month
}

export const enter = (pointer, value) => revise(entered(state.scenario, pointer, value));

/** A fault lists a field's choices as a file spells them. Here they have titles. What is in quotes was typed. */
function withTitles(note) {
  const titles = new Map(Object.entries(vocabulary.fields[patternOf(note.pointer)]?.choices ?? {}));
  return { ...note, text: note.text.replace(/"[^"]*"|\w+/g, (word) => titles.get(word) ?? word) };
}

/** Learns the draft's faults, its warnings and the terms of its packages. */
export async function check() {
  const { scenario } = state;
  if (!scenario || isChecked()) return;
  clearTimeout(timer);
  let checked;
  try {
    const { faults, warnings, terms } = await post("page/check", scenario);
    checked = { scenario, terms, notes: [...faults.map(fromFault).map(withTitles), ...warnings.map(fromWarning)] };
  } catch (problem) {
    checked = { scenario, terms: [], notes: fromProblem(problem), failed: true };
  }
  if (scenario === state.scenario) update({ checked });
}

export const isChecked = () => state.checked?.scenario === state.scenario && !state.checked.failed;
export const terms = () => state.checked?.terms ?? [];
export const notesWithin = (pointer) => (state.checked?.notes ?? []).filter((note) => isWithin(note.pointer, pointer));
export const faults = () => notesWithin("").filter((note) => note.grave);

/** What fields and grids are bound to, unless they are given another draft. */
export const scenarioDraft = {
  fields: vocabulary.fields,
  notesWithin,
  revise,
  get document() {
    return state.scenario;
  },
  get day() {
    return dayOf(state.scenario);
  },
};

export function dayOf(scenario) {
  const firstDay = valueAt(scenario, "/market/intra_spot_price/0");
  const periods = Array.isArray(firstDay) ? firstDay.length : scenario.retail.bands.length;
  return { periods, dates: valueAt(scenario, "/market/dates") };
}
