// The second card. Each input carries the JSON pointer of its place in the request, which is also how a
// fault or a warning finds its way back to it.

import { get, post } from "./api.js";
import { byId, clearNotes, element, errorNote, noteBeside, showProblem, warningNote } from "./dom.js";
import { currentScenario } from "./scenario.js";
import { forgetOptions, hasEveryFile, inputFor, upload } from "./uploads.js";
import { gloss, say } from "./words.js";

const form = byId("question");
const notes = byId("question-notes");
const keysOf = (pointer) => pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
const valueAt = (document, pointer) => keysOf(pointer).reduce((part, key) => part?.[key], document);
const inUse = () => [...form.querySelectorAll("[data-pointer]")].filter((input) => !input.closest("[hidden]"));
const inputAt = (pointer) => inUse().find((input) => `${pointer}/`.startsWith(`${input.dataset.pointer}/`));
const needsPlan = () => !byId("plan").closest("[hidden]");
let lastTariffs = {};

function write(input, value) {
  input.value = value == null ? "" : +(value * ("percent" in input.dataset ? 100 : 1)).toPrecision(12);
}

/** What is no number is sent as it was typed, for the service to say what is wrong with it. */
function read(input) {
  const number = (text) => (text !== "" && Number.isFinite(+text) ? +text : text);
  const typed = input.value.normalize("NFKC").trim();
  if ("list" in input.dataset) return typed.split(/[\s,;、]+/).filter(Boolean).map(number);
  if (!("percent" in input.dataset)) return number(typed);
  const percent = number(typed.replace(/%$/, ""));
  return typeof percent === "number" ? +(percent / 100).toPrecision(12) : percent;
}

function showKind() {
  for (const part of form.querySelectorAll("[data-kinds]")) part.hidden = !part.dataset.kinds.includes(byId("kind").value);
  byId("run").disabled = !needsPlan() && !currentScenario();
  clearNotes(form);
}

function showSettings() {
  for (const input of form.querySelectorAll("[data-pointer^='/scenario']")) {
    const value = valueAt({ scenario: currentScenario() }, input.dataset.pointer) ?? input.dataset.default;
    write(input, value);
    input.closest("label").hidden = value === undefined;
  }
  showTariffs();
  showKind();
}

/** A box for each tariff of the menu, filled from the plan last seen. */
export function showTariffs(tariffs = lastTariffs) {
  lastTariffs = tariffs;
  const retail = currentScenario()?.retail;
  const terms = {
    fixed: [say("Fixed price"), { discount: say("Discount") }],
    time_of_use: [say("Time of use"), Object.fromEntries((retail?.bands ?? []).map((band) => [
      `discounts/${band.replaceAll("~", "~0").replaceAll("/", "~1")}`,
      say("Discount") + say(", ") + (gloss("band", band) ?? band),
    ]))],
    split: [say("Spot split"), { ratio: say("Weight of the spot price, %") }],
    capped: [say("Floor and cap"), { ratio: say("Weight of the spot price, %"), floor: say("Floor"), cap: say("Cap") }],
    indexed: [say("Spot plus fee"), { fee: say("Fee") }],
  };
  const boxes = (retail ? (retail.packages ?? Object.keys(terms).slice(0, 4)) : []).flatMap((name) =>
    Object.entries(terms[name][1]).map(([path, title]) => {
      const input = element("input", { inputMode: "decimal" });
      Object.assign(input.dataset, { pointer: `/options/tariffs/${name}/${path}` }, path === "ratio" && { percent: "" });
      write(input, valueAt(tariffs, `/${name}/${path}`));
      return element("label", {}, element("span", {}, `${terms[name][0]} · ${title}`), input);
    }),
  );
  byId("tariffs").replaceChildren(...boxes);
}

async function request() {
  const body = { kind: byId("kind").value, options: {} };
  if (needsPlan()) {
    body.scenario_id = byId("plan").selectedOptions[0].dataset.scenario;
    body.options.plan = await get(`v1/jobs/${byId("plan").value}/result`);
  } else {
    body.scenario = structuredClone(currentScenario());
  }
  for (const input of inUse()) {
    const keys = keysOf(input.dataset.pointer);
    const last = keys.pop();
    keys.reduce((part, key) => (part[key] ??= {}), body)[last] = read(input);
  }
  return body;
}

function isComplete() {
  const empty = inUse().filter((input) => !input.value.trim());
  for (const input of empty) noteBeside(input, errorNote(say("Give a number.")));
  if (!needsPlan() || byId("plan").value) return !empty.length;
  noteBeside(byId("plan"), errorNote(say("There is no plan yet. Find the best plan first.")));
  return false;
}

async function run(event) {
  event.preventDefault();
  clearNotes(form);
  if (!isComplete()) return;
  byId("run").disabled = true;
  try {
    const job = await post("v1/jobs", await request());
    for (const warning of job.warnings) {
      const input = inputAt(`/scenario${warning.pointer}`);
      if (input) noteBeside(input, warningNote(warning));
    }
    location.hash = job.id;
  } catch (problem) {
    showProblem(problem, notes, inputAt);
  } finally {
    byId("run").disabled = false;
  }
}

async function readProspect(event) {
  const part = byId("prospect");
  forgetOptions(part, event.target);
  clearNotes(form);
  if (!hasEveryFile(part) || !byId("plan").value) return void isComplete();
  try {
    const periods = (await get(`v1/jobs/${byId("plan").value}/result`)).demand.length;
    const { values, unit, warnings } = await upload("v1/tables", part, { periods });
    if (unit !== "MWh") return noteBeside(event.target, errorNote(say("This file holds prices, not load.")));
    const typicalDay = values[0].map((_, period) => values.reduce((sum, day) => sum + day[period], 0) / values.length);
    inputAt("/options/load").value = typicalDay.map((load) => +load.toPrecision(6)).join(", ");
    notes.append(...warnings.map(warningNote));
  } catch (problem) {
    showProblem(problem, notes, (pointer) => inputFor(part, pointer));
  }
}

addEventListener("scenario", showSettings);
form.addEventListener("submit", run);
byId("kind").addEventListener("change", showKind);
byId("prospect").addEventListener("change", readProspect);
