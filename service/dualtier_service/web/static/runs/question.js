// What to ask of the scenario. `state.question.options` keeps each kind's options as a job takes them.

import { go } from "../address.js";
import { get, Problem } from "../api.js";
import { control, numberField } from "../controls.js";
import { action, choose, labelled, link, tags } from "../dom.js";
import { fromProblem, noteList, withPlace } from "../notes.js";
import { isWithin } from "../pointers.js";
import { check, dayOf, faults, replace } from "../scenario/draft.js";
import { entry, fields } from "../scenario/fields.js";
import { state, update } from "../state.js";
import { TextBox } from "../textbox.js";
import { h } from "../vendor/preact.js";
import { listed, say, vocabulary } from "../words.js";
import { isPlan, KINDS, nameOf, PLANS, submit, timeOf } from "./jobs.js";
import { dropReadings, hasReadings, prospects, quoteRequest } from "./prospects.js";
import { asRequested, asTyped, shockBoxes } from "./shocks.js";
import { asPrices, ownTariffs, tariffBoxes } from "./tariffs.js";

const { a, details, div, h2, p, section, summary } = tags;

const ASKED = ["optimize", "evaluate", "frontier", "backtest", "stress", "quote"];
const REOPENED = "reopened"; // in place of a job's id: the plan that a reopened run was given

const SEARCH = {
  seed: numberField({ label: say("Seed"), default: 0 }),
  time_limit_seconds: numberField({ label: say("Time limit, seconds") }),
};
const OPTIONS = {
  frontier: { aversions: numberField({ label: say("Risk aversions"), axes: ["item"], start: [0, 0.05, 0.1, 0.25, 0.5, 1, 2, 4, 10] }) },
  backtest: {
    train_days: numberField({ label: say("Days to plan on"), start: 30 }),
    test_days: numberField({ label: say("Days to hold"), start: 30 }),
  },
  quote: { load: numberField({ label: say("The prospect's load: MWh in each period"), axes: ["period"] }) },
};

const needsPlan = (kind) => ["stress", "quote"].includes(kind);
export const change = (changes) => update({ question: { ...state.question, ...changes } });

export function optionsOf(kind) {
  const starts = Object.entries(OPTIONS[kind] ?? {}).map(([key, { start }]) => [key, start]);
  return { ...Object.fromEntries(starts), ...state.question.options[kind] };
}

export const setOptions = (kind, changes) => change({ options: { ...state.question.options, [kind]: { ...optionsOf(kind), ...changes } } });

/** Pairs of an id and a title. */
function plans(kind) {
  const reopened = optionsOf(kind).plan ? [[REOPENED, say("That of the reopened run, on the open scenario")]] : [];
  return [...reopened, ...state.jobs.filter(isPlan).map((job) => [job.id, `${nameOf(job)} · ${timeOf(job)}`])];
}

const planId = (kind) => (plans(kind).find(([id]) => id === state.question.planId) ?? plans(kind)[0])?.[0];

/** The plan that a kind of run is to use, with its scenario as a job names it. */
export async function chosenPlan(kind) {
  const id = planId(kind);
  if (!id) throw new Problem({ detail: say("There is no plan yet. Find the best plan first.") });
  if (id === REOPENED) return { plan: optionsOf(kind).plan, scenario: state.scenario };
  const { scenario_id } = state.jobs.find((job) => job.id === id);
  return { plan: await get(`v1/jobs/${id}/result`), scenario_id };
}

export const scenarioOf = async ({ scenario, scenario_id }) => scenario ?? (await get(`v1/scenarios/${scenario_id}`)).scenario;

async function requireSoundScenario() {
  if (!state.scenario) throw new Problem({ detail: say("There is no scenario yet. Start one first.") });
  await check();
  if (faults().length) throw new Problem({ detail: say("The scenario has a fault. {fault}", { fault: withPlace(faults()[0]) }) });
}

async function request(kind) {
  const options = optionsOf(kind);
  if (needsPlan(kind)) {
    const { plan, ...scenario } = await chosenPlan(kind);
    const asked = kind === "quote" && hasReadings() ? await quoteRequest(options) : { options };
    const shocks = options.shocks && asRequested(options.shocks, dayOf(await scenarioOf(scenario)).periods);
    return { ...scenario, ...asked, options: { ...asked.options, plan, shocks } };
  }
  await requireSoundScenario();
  return { scenario: state.scenario, options: kind === "evaluate" ? { ...options, tariffs: ownTariffs() } : options };
}

/** Plans are picked and compared by name, so one whose name is taken gets a number. */
function runName(kind) {
  const { name } = state.question;
  const wanted = name || state.scenario?.name || fields["/name"].default;
  const taken = state.jobs.filter(({ kind }) => PLANS.includes(kind)).map(nameOf);
  if (!PLANS.includes(kind) || !taken.includes(wanted)) return name;
  const stem = wanted.replace(/ \(\d+\)$/, "").slice(0, 190);
  let number = 2;
  while (taken.includes(`${stem} (${number})`)) number++;
  return `${stem} (${number})`;
}

export async function ask(kind) {
  change({ kind });
  update({ isAsking: true, questionNotes: [] });
  try {
    await submit({ kind, name: runName(kind), ...(await request(kind)) });
    change({ name: "" });
  } catch (problem) {
    update({ questionNotes: fromProblem(problem) });
    if (location.hash === "#scenario" && !faults().length) go("question");
  } finally {
    update({ isAsking: false });
  }
}

/** Makes a run's scenario and options the ones to edit. A frontier's `point` is reopened as its own plan. */
export async function reopen(id, point) {
  const { kind, name, scenario_id, options } = await get(`v1/jobs/${id}`);
  const scenario = await scenarioOf({ scenario_id });
  if (point !== undefined) {
    const { aversion } = (await get(`v1/jobs/${id}/result`)).points[point];
    replace({ ...scenario, risk: { ...scenario.risk, aversion, measure: "profit" } }, null);
    change({ kind: "optimize", name: name ?? "" });
    return go("scenario");
  }
  replace(scenario, null);
  await check();
  const { tariffs, ...given } = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null));
  const asked = kind === "quote_many" ? "quote" : kind;
  if (kind === "quote") dropReadings();
  if (given.shocks) given.shocks = asTyped(given.shocks, dayOf(scenario).periods);
  change({
    name: name ?? "",
    options: { ...state.question.options, [asked]: given },
    planId: given.plan ? REOPENED : state.jobs.find((job) => isPlan(job) && job.scenario_id === scenario_id)?.id,
    ...(ASKED.includes(asked) && { kind: asked }),
    ...(tariffs && { prices: asPrices(tariffs) }),
  });
  go(kind === "optimize" ? "scenario" : "question");
}

export function optionBox(kind, key, field, notes) {
  const own = notes.filter((note) => isWithin(note.pointer, `/options/${key}`));
  const box = control({
    field,
    value: optionsOf(kind)[key],
    onChange: (value) => setOptions(kind, { [key]: value }),
    day: state.scenario ? dayOf(state.scenario) : { periods: 24 },
    "aria-label": field.label,
    "aria-invalid": own.length > 0,
  });
  return div({ class: "field", key }, tags.span(field.label), box, noteList(own));
}

const nameBox = () => labelled(say("Name of this run"), h(TextBox, { text: state.question.name, maxLength: 200, onText: (text) => change({ name: text.trim() }) }));

/** Options that came with a reopened run and have no control here. They stay in force until they are dropped. */
function carried(kind) {
  const keys = Object.keys(optionsOf(kind)).filter((key) => !(key in SEARCH || key in (OPTIONS[kind] ?? {}) || ["plan", "shocks"].includes(key)) && optionsOf(kind)[key] !== undefined);
  const drop = () => setOptions(kind, Object.fromEntries(keys.map((key) => [key, undefined])));
  return keys.length > 0 && p({ class: "hint" }, say("The reopened run's other options still apply: {options}.", { options: listed(keys.map((key) => vocabulary.labels[key] ?? key)) }), " ", link(say("Remove"), drop));
}

export function question() {
  const { kind } = state.question;
  const notes = state.questionNotes;
  const boxes = (options) => Object.entries(options ?? {}).map(([key, field]) => optionBox(kind, key, field, notes));
  const placed = Object.keys({ ...SEARCH, ...OPTIONS[kind] }).map((key) => `/options/${key}`);
  const isPlaced = ({ pointer }) => placed.some((each) => isWithin(pointer, each)) || /^\/options\/(tariffs|shocks)\//.test(pointer);
  const onShocks = (shocks) => {
    setOptions("stress", { shocks: shocks.length ? shocks : undefined });
    update({ questionNotes: [] }); // they point at shocks by their places
  };
  const onKind = (chosen) => {
    change({ kind: chosen });
    update({ questionNotes: [] });
  };
  const subject = needsPlan(kind)
    ? labelled(say("Plan, with its own scenario"), choose(plans(kind), planId(kind), (id) => change({ planId: id })))
    : div({ class: "field" }, tags.span(say("Scenario")), a({ href: "#scenario" }, state.scenario?.name ?? say("Start one")));
  return section(
    { class: "card", id: "question" },
    h2(say("The question")),
    choose(ASKED.map((name) => [name, KINDS[name]]), kind, onKind, { id: "kind", "aria-label": say("The question") }),
    subject,
    state.scenario && !needsPlan(kind) && div({ class: "pairs brief" }, kind !== "frontier" && entry("/risk/aversion"), entry("/risk/confidence")),
    kind === "evaluate" && tariffBoxes(notes, (prices) => change({ prices })),
    kind === "stress" && shockBoxes(optionsOf(kind).shocks ?? [], notes, onShocks),
    !(kind === "quote" && hasReadings()) && div({ class: kind === "backtest" ? "pairs" : "" }, boxes(OPTIONS[kind])),
    kind === "quote" && prospects(),
    nameBox(),
    details({ open: notes.some(({ pointer }) => pointer.slice("/options/".length) in SEARCH) || undefined }, summary(say("The search")), div({ class: "pairs" }, boxes(SEARCH))),
    carried(kind),
    noteList(notes.filter((note) => !isPlaced(note)), withPlace),
    action(say("Run"), () => ask(kind), { id: "run", class: "main wide", disabled: state.isAsking }),
  );
}
