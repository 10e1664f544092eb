// Loads to quote for, read from a file of one customer or of many.

import { Problem } from "../api.js";
import { tags } from "../dom.js";
import { FileForm } from "../forms.js";
import { fromProblem } from "../notes.js";
import { state, update } from "../state.js";
import { figure } from "../values.js";
import { say } from "../words.js";
import { chosenPlan, scenarioOf } from "./question.js";

const FILE = { name: "load", prefix: "load_", leading: ["by"], title: say("Or read it from meter readings, of one customer or many") };

const readings = new FileForm("prospects", [FILE], () => {
  update({ prospects: null });
  if (hasReadings()) read().catch((problem) => readings.keep({ notes: fromProblem(problem) }));
});

export const hasReadings = () => readings.isComplete;
export const dropReadings = () => readings.attach(FILE, undefined);

/** They are read for the chosen plan's scenario, whose periods and dates they must share. */
async function read() {
  const document = await scenarioOf(await chosenPlan("quote"));
  const answer = await readings.submit("page/prospects", { scenario: new Blob([JSON.stringify(document)]) });
  update({ prospects: answer && (answer.options.prospects ?? [answer.options]) });
  return answer;
}

/** The kind of job that prices the file, and its options. */
export async function quoteRequest({ load, load_history, ...others }) {
  const answer = await read();
  if (!answer) throw new Problem({ detail: say("The meter readings cannot be used as they are. See the note on them.") });
  return { kind: answer.kind, options: { ...others, ...answer.options } };
}

export function prospects() {
  const energy = state.prospects?.flatMap(({ load }) => load).reduce((sum, each) => sum + each, 0);
  const size = state.prospects && say("Customers: {count}. In all, {energy} MWh a day.", { count: state.prospects.length, energy: figure(energy, 1) });
  return [readings.view(), size && tags.p({ id: "prospects-size", class: "hint" }, size)];
}
