// Getting a scenario from two tables, a file or an example, and taking it away again as a file.

import { get, post, send } from "../api.js";
import { action, link, save, tags } from "../dom.js";
import { FileForm, filePicker } from "../forms.js";
import { fromProblem, fromWarning, noteList, withPlace } from "../notes.js";
import { state, update } from "../state.js";
import { language, say } from "../words.js";
import { replace, revise } from "./draft.js";
import { withNewerFiles } from "./newer_files.js";

const { div, h2, p, section } = tags;

const EXAMPLES = {
  month: say("Made-up example: a desk's month"),
  desk: say("Made-up example: a retail desk"),
  paper: say("Made-up example: the paper"),
};

const tables = new FileForm(
  "starter",
  [
    { name: "prices", prefix: "prices_", fills: "market", title: say("Spot price history (CSV or Excel)") },
    { name: "load", prefix: "load_", fills: "customers", title: say("Load history (CSV or Excel)"), leading: ["by"] },
  ],
  startFromTables,
);
const STARTER_OPTIONS = [
  { name: "fee", label: say("Your fee over spot today, per MWh") },
  { name: "market_fees", label: say("Market fees, per MWh") },
];

async function startFromTables() {
  const starter = tables.isComplete && (await tables.submit("page/v1/tables/scenario"));
  if (!starter) return;
  const origin = { assumed: starter.assumed, language, made: starter.scenario };
  const merged = state.scenario && withNewerFiles(state.scenario, state.origin?.made, starter.scenario);
  if (!merged || merged === starter.scenario) return replace(starter.scenario, origin);
  revise(merged, origin);
  const afresh = link(say("Start afresh from these files"), () => replace(starter.scenario, origin));
  const note = { text: [say("The files' prices and load were taken in, and what you typed was kept."), " ", afresh] };
  update({ sourceNotes: [note] });
}

/** What was said of the tables is in the language that they were read in. */
export async function rewordOrigin() {
  if (!state.origin || state.origin.language === language || state.origin.isOfBook || !tables.isComplete) return;
  const starter = await tables.submit("page/v1/tables/scenario");
  if (starter && state.origin) update({ origin: { ...state.origin, assumed: starter.assumed, language } });
}

async function attempt(work) {
  update({ sourceNotes: [] });
  await work().catch((problem) => update({ sourceNotes: fromProblem(problem) }));
}

const openExample = (name) => attempt(async () => replace(await get(`v1/examples/${name}`), null));

async function openFile(file) {
  const body = new FormData();
  body.set("file", file);
  update({ source: "file", sourceNotes: [{ text: say("Reading…") }] });
  try {
    const { scenario, warnings } = await post("page/scenario-file", body);
    replace(scenario, null, warnings.map(fromWarning));
  } catch (problem) {
    const unopened = { text: say("“{name}” was not opened. Put right what is listed here, and choose the file again.", { name: file.name }) };
    update({ sourceNotes: [unopened, ...fromProblem(problem)] });
  }
}

export function sources() {
  const source = state.source ?? (state.scenario && !state.origin ? "file" : "tables");
  const tab = (name, title) => action(title, () => update({ source: name, sourceNotes: [] }), { "aria-pressed": source === name });
  const views = {
    tables: () => tables.view(STARTER_OPTIONS),
    file: () => filePicker(say("Scenario file (Excel, YAML or JSON)"), null, openFile),
    example: () => div({ class: "actions start" }, Object.entries(EXAMPLES).map(([name, title]) => action(title, () => openExample(name)))),
  };
  return section(
    { class: "card", id: "sources" },
    h2(say("Start from")),
    !state.scenario && p(say("Give your spot prices and your customers' meter readings, and a first scenario is made from them. Then put in your own offers, bands and rules.")),
    div({ class: "segments" }, tab("tables", say("A price file and a load file")), tab("file", say("A scenario file")), tab("example", say("An example"))),
    views[source](),
    noteList(state.sourceNotes, withPlace),
  );
}

export function downloads() {
  const named = (suffix) => `${state.scenario.name ?? "scenario"}.${suffix}`;
  const asWorkbook = async () => {
    try {
      update({ downloadNotes: [] });
      save(await (await send(`page/v1/scenario-files/xlsx?lang=${language}`, state.scenario)).blob(), named("xlsx"));
    } catch (problem) {
      update({ downloadNotes: fromProblem(problem).slice(0, 1) });
    }
  };
  const asJson = () => save(new Blob([JSON.stringify(state.scenario)], { type: "application/json" }), named("json"));
  return div({ class: "downloads" }, action(say("Download as a workbook"), asWorkbook), action(say("Download as JSON"), asJson), noteList(state.downloadNotes));
}
