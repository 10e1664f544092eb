// The morning screen: how fresh the book is, where it stands, and what to declare.

import { call, get } from "../api.js";
import { numberField } from "../controls.js";
import { action, choose, jump, labelled, tags } from "../dom.js";
import { FileForm } from "../forms.js";
import { fault, fromProblem, noteList, withPlace } from "../notes.js";
import { download, failureOf, Report } from "../runs/outcome.js";
import { optionsOf, setOptions } from "../runs/question.js";
import { state, update } from "../state.js";
import { h } from "../vendor/preact.js";
import { language, say, vocabulary } from "../words.js";
import { latestChange } from "./changes.js";
import { optionBox } from "./runs.js";
import { attempt, changed, lastDay, refresh, startRun } from "./shelf.js";
import { deskFiles } from "./start.js";

const { dd, div, dl, dt, h2, p, section } = tags;

const [POSITION, DECLARE] = ["book.position", "book.declare"];
const WAIT = 20; // seconds that the service may hold each answer
const LEAN = numberField({ label: say("Lean towards the cheaper market"), percent: true, default: 0 });

const newer = new FileForm("exports", deskFiles("prices", "meters"), () => attempt(addFiles));

/** Of the options, only the column of customers serves tomorrow's files too. */
async function addFiles() {
  if (!Object.values(newer.kept.files).some(Boolean)) return;
  update({ bookChange: null, bookWarnings: [] });
  const change = await newer.submit(`page/v1/books/${state.book.id}/files`);
  if (!change) return refresh();
  newer.keep({ files: {}, options: { meters_by: newer.kept.options.meters_by }, choices: {} });
  await changed(change);
}

/** The run that answered this before, unless it failed or has been deleted. */
async function earlierRun(kind, asked) {
  const earlier = state.todaysRuns[kind];
  if (earlier?.asked !== asked) return null;
  const job = await get(`v1/jobs/${earlier.id}?options=false`).catch(() => null);
  return job && ["queued", "running", "succeeded"].includes(job.status) ? job : null;
}

async function answer(kind, options) {
  const asked = JSON.stringify([state.book.id, state.book.version, options]);
  if (state.today[kind]?.asked === asked && !state.today[kind].notes) return;
  const show = (part) => update({ today: { ...state.today, [kind]: { asked, ...part } } });
  const isWanted = () => state.today[kind]?.asked === asked;
  show({});
  try {
    let job = (await earlierRun(kind, asked)) ?? (await startRun(kind, options));
    update({ todaysRuns: { ...state.todaysRuns, [kind]: { asked, id: job.id } } });
    while (!job.finished_at && isWanted()) job = await get(`v1/jobs/${job.id}?options=false&wait=${WAIT}`);
    if (!isWanted()) return;
    if (job.status === "cancelled") return show({ notes: [fault(say("It was cancelled before it had a result."))] });
    if (job.error) return show({ notes: failureOf(job) });
    const report = await (await call(`v1/jobs/${job.id}/report?lang=${language}`)).text();
    if (isWanted()) show({ id: job.id, report });
  } catch (problem) {
    if (isWanted()) show({ notes: fromProblem(problem) });
  }
}

export function answerToday() {
  answer(DECLARE, { lean: optionsOf(DECLARE).lean });
  answer(POSITION, {});
}

function freshness() {
  const { dates } = state.book;
  const labels = vocabulary.book_labels;
  const series = {
    real_time_price: labels.real_time_price,
    day_ahead_price: labels.day_ahead_price,
    meters: labels.meter,
    declared: labels.declared,
  };
  const current = Object.values(dates.customers).filter(
    (spans) => spans.length && lastDay(spans) === lastDay(dates.meters),
  );
  const counts = { count: current.length, all: Object.keys(dates.customers).length };
  return section(
    { class: "card", id: "freshness" },
    div(
      h2(say("The data run to")),
      dl(
        { class: "dates" },
        Object.entries(series).map(([key, label]) => div(dt(label), dd(lastDay(dates[key]) ?? "–"))),
      ),
      p({ class: "hint" }, say("Customers with a reading on the last day: {count} of {all}.", counts)),
      jump(say("Tomorrow's declaration"), "declaration", { class: "on-phones" }),
    ),
    div({ inert: newer.isBusy }, h2(say("Add new exports")), newer.view()),
    latestChange(),
  );
}

function card(kind, id, title, ...above) {
  const { id: run, report, notes } = state.today[kind] ?? {};
  const workbook = () => attempt(() => download(`v1/jobs/${run}/result.xlsx?lang=${language}`));
  return section(
    { class: "card", id, "data-run": run },
    !report && h2(title),
    above,
    !report && !notes && p({ class: "hint", role: "status" }, say("Working it out…")),
    notes && [noteList(notes, withPlace), action(say("Try again"), answerToday)],
    report && [h(Report, { key: report, html: report }), action(say("Download the workbook"), workbook)],
  );
}

function declaring() {
  const run = state.today[DECLARE]?.id;
  const usual = [24, 48, 96].includes(state.book.periods) ? state.book.periods : 24;
  const { points = usual, unit = "MWh" } = optionsOf(DECLARE);
  const pick = (title, key, value, choices) =>
    labelled(
      title,
      choose(
        choices.map((each) => [each, each]),
        value,
        (chosen) => setOptions(DECLARE, { [key]: chosen }),
      ),
    );
  const path = `v1/jobs/${run}/table.xlsx?${new URLSearchParams({ lang: language, points, unit })}`;
  return div(
    { class: "declaring" },
    action(say("Download the declaration"), () => attempt(() => download(path)), { class: "main", disabled: !run }),
    pick(say("Points a day"), "points", points, [24, 48, 96]),
    pick(say("Unit"), "unit", unit, ["MWh", "MW"]),
    optionBox(DECLARE, "lean", LEAN, answerToday),
  );
}

export const today = () =>
  div(
    { class: "today" },
    freshness(),
    card(POSITION, "position", say("Where the book stands")),
    card(DECLARE, "declaration", say("Tomorrow's declaration"), declaring()),
  );
