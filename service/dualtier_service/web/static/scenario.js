// The first card: getting a checked scenario from an example, a file, or two tables.

import { get, post } from "./api.js";
import { byId, clearNotes, element, save, showProblem, warningNote } from "./dom.js";
import { forgetOptions, hasEveryFile, inputFor, upload } from "./uploads.js";
import { say } from "./words.js";

const card = byId("source").closest(".card");
let loaded = null; // { scenario, warnings, assumed }
let latest = 0;

export const currentScenario = () => loaded?.scenario;

async function fromSource(source) {
  if (source === "tables") {
    if (!hasEveryFile(byId("tables"))) return null;
    const starter = await upload("v1/tables/scenario", byId("tables"));
    const { warnings } = await post("v1/scenarios/validate", starter.scenario);
    return { ...starter, warnings: [...starter.warnings, ...warnings] };
  }
  if (source !== "file") return { scenario: await get(`v1/examples/${source}`), warnings: [] };
  const [file] = byId("scenario-file").files;
  if (!file) return null;
  const { warnings } = await post("v1/scenarios/validate", file);
  return { scenario: JSON.parse(await file.text()), warnings };
}

export async function loadScenario(event) {
  const source = byId("source").value;
  const turn = ++latest;
  for (const part of card.querySelectorAll("[data-source]")) part.hidden = part.dataset.source !== source;
  forgetOptions(card, event?.target);
  announce(null);
  byId("scenario-size").textContent = say("Reading…");
  try {
    const found = await fromSource(source);
    if (turn === latest) announce(found);
  } catch (problem) {
    if (turn !== latest) return;
    describeScenario();
    showProblem(problem, byId("scenario-notes"), (pointer) => source === "tables" && inputFor(byId("tables"), pointer));
  }
}

function announce(found) {
  loaded = found;
  clearNotes(card);
  describeScenario();
  dispatchEvent(new Event("scenario"));
}

export function describeScenario() {
  const { scenario, warnings, assumed = [] } = loaded ?? {};
  const prices = scenario?.market.intra_spot_price;
  byId("scenario-size").textContent = !scenario ? "" : say(
    "Price days: {days}. Periods: {periods}. Contracts on offer: {contracts}. Customer classes: {classes}.",
    { days: prices.length, periods: prices[0].length, contracts: scenario.market.contracts?.length ?? 0, classes: scenario.customers.length },
  );
  if (scenario) byId("scenario-notes").replaceChildren(...warnings.map(warningNote));
  byId("save-scenario").hidden = !scenario;
  byId("assumed").hidden = !assumed.length;
  const items = assumed.map(({ pointer, note }) => element("li", { lang: "en" }, element("b", {}, pointer), ` ${note}`));
  byId("assumed").querySelector("ul").replaceChildren(...items);
}

card.addEventListener("change", loadScenario);
byId("tables").addEventListener("submit", (event) => event.preventDefault());
byId("save-scenario").addEventListener("click", () => {
  save(new Blob([JSON.stringify(loaded.scenario, null, 1)], { type: "application/json" }), "scenario.json");
});
