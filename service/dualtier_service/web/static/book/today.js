// The morning screen: how fresh the book is, where it stands, and what to declare.

import { call, get, post } from "../api.js";
import { numberField } from "../controls.js";
import { action, choose, jump, labelled, tags } from "../dom.js";
import { fault, fromProblem, noteList, withPlace } from "../notes.js";
import { download, failureOf, Report } from "../runs/outcome.js";
import { optionsOf, setOptions } from "../runs/question.js";
import { state, update } from "../state.js";
import { h } from "../vendor/preact.js";
import { language, say, vocabulary } from "../words.js";
import { latestChange, some } from "./changes.js";
import { optionBox } from "./runs.js";
import { attempt, lastDay, startRun } from "./shelf.js";
import { newer } from "./start.js";

const { a, dd, div, dl, dt, h2, p, section } = tags;

const [POSITION, DECLARE] = ["book.position", "book.declare"];
const WAIT = 20; // seconds that the service may hold each answer
const LEAN = numberField({ label: say("Lean towards the cheaper market"), percent: true, default: 0 });

/** The run that answered this before, unless it failed or has been deleted. */
async function earlierRun(kind, asked) {
  const earlier = state.todaysRuns[kind];
  if (earlier?.asked !== asked) return null;
  const job = await get(`v1/jobs/${earlier.id}?options=false`).catch(() => null);
  return job && ["queued", "running", "succeeded"].includes(job.status) ? job : null;
}

/** Every change to the book is answered afresh, and nothing leads back to the run before. */
async function forget({ id, bookId }) {
  if (!state.books.some((each) => each.id === bookId)) return; // it went with its book
  const { finished_at } = await get(`v1/jobs/${id}?options=false`);
  if (!finished_at) {
    await post(`v1/jobs/${id}/cancel?options=false`);
    await get(`v1/jobs/${id}?options=false&wait=${WAIT}`);
  }
  await call(`v1/jobs/${id}`, { method: "DELETE" });
}

async function answer(kind, options) {
  const [bookId, turn] = [state.book.id, Symbol()];
  const asked = JSON.stringify([bookId, state.book.version, options]);
  if (state.today[kind]?.asked === asked && !state.today[kind].notes) return;
  const show = (part) => update({ today: { ...state.today, [kind]: { asked, turn, ...part } } });
  const isWanted = () => state.today[kind]?.turn === turn;
  let replaced;
  show({});
  try {
    let job = (await earlierRun(kind, asked)) ?? (await startRun(kind, options));
    const run = { asked, bookId, id: job.id };
    replaced = isWanted() ? state.todaysRuns[kind] : run;
    if (isWanted()) update({ todaysRuns: { ...state.todaysRuns, [kind]: run } });
    while (!job.finished_at && isWanted()) job = await get(`v1/jobs/${job.id}?options=false&wait=${WAIT}`);
    if (!isWanted()) return;
    if (job.status === "cancelled") return show({ notes: [fault(say("It was cancelled before it had a result."))] });
    if (job.error) return show({ notes: failureOf(job) });
    const report = await (await call(`v1/jobs/${job.id}/report?lang=${language}`)).text();
    if (isWanted()) show({ id: job.id, report });
  } catch (problem) {
    if (isWanted()) show({ notes: fromProblem(problem) });
  } finally {
    // A run that cannot be deleted now does no harm, and goes with its book.
    if (replaced && replaced.id !== state.todaysRuns[kind]?.id) forget(replaced).catch(() => {});
  }
}

export function answerToday() {
  answer(DECLARE, { lean: optionsOf(DECLARE).lean });
  answer(POSITION, {});
}

/** Names those who are served on the last day of readings, and have none for it. */
function lateMeters({ dates, book }) {
  const day = lastDay(dates.meters);
  const holds = ({ start, end }) => !(start > day || end < day);
  const served = Object.keys(book.customers).filter((id) => book.customers[id].terms.some(holds));
  const late = served.filter((id) => lastDay(dates.customers[id]) !== day);
  if (!day) return null;
  if (!late.length) return say("All {count} customers have a reading on the last day.", { count: served.length });
  return say("These customers have no reading on the last day: {names}.", { names: some(late) });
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
  return div(
    { class: "card", id: "freshness" },
    section(
      h2(say("The data run to")),
      dl(
        { class: "dates" },
        Object.entries(series).map(([key, label]) => div(dt(label), dd(lastDay(dates[key]) ?? "–"))),
      ),
      p({ class: "hint" }, lateMeters(state.book)),
      jump(say("Tomorrow's declaration"), "declaration", { class: "on-phones" }),
      jump(say("Add new exports"), "exports", { class: "on-phones" }),
    ),
    section({ id: "exports", inert: newer.isBusy }, h2(say("Add new exports")), newer.view(), latestChange()),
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
    notes && [
      noteList(notes, withPlace),
      div(
        { class: "actions start" },
        action(say("Try again"), answerToday),
        a({ href: "#terms" }, say("Terms and rules")),
      ),
    ],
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
