// Earlier runs, with their main figures. Any can be opened, reopened to change, or deleted, and two compared.

import { go } from "../address.js";
import { action, link, tags } from "../dom.js";
import { fromProblem, noteList } from "../notes.js";
import { state, update } from "../state.js";
import { figure } from "../values.js";
import { say, titled } from "../words.js";
import { isPlan, isQuestion, KINDS, listJobs, listMore, nameOf, remove, STATUSES, timeOf } from "./jobs.js";
import { reopen } from "./question.js";

const { a, div, h2, input, p, section, small, span, table, tbody, td, th, thead, tr } = tags;

const POLL = 2000; // ms
const FIGURES = [
  [say("Margin per MWh"), ({ margin }) => margin !== null && figure(margin, 2)],
  [say("Load kept"), ({ load_kept }) => load_kept !== null && `${figure(100 * load_kept, 1)}%`],
  [say("Profit in a bad case"), badCase],
];

function badCase({ bad_day_profit, month_days }) {
  return bad_day_profit !== null && [figure(bad_day_profit * (month_days ?? 1), 0), " ", span({ class: "unit" }, month_days ? say("a month") : say("a day"))];
}

const attempt = (work) => work.then(() => update({ historyNotes: [] }), (problem) => update({ historyNotes: fromProblem(problem) }));

let timer;

/** Lists the runs, and again while the history is shown and one of them is under way. */
export async function refreshHistory() {
  await attempt(listJobs());
  clearTimeout(timer);
  if (location.hash === "#history" && state.jobs.some((job) => !job.finished_at)) timer = setTimeout(refreshHistory, POLL);
}

function tickBox(job) {
  const others = state.ticked.filter((id) => id !== job.id);
  const onChange = ({ target }) => update({ ticked: target.checked ? [...others.slice(-1), job.id] : others });
  return input({ type: "checkbox", checked: state.ticked.includes(job.id), onChange, "aria-label": titled(say("Compare"), nameOf(job)) });
}

function actions(job) {
  if (state.deleting === job.id) {
    return [link(say("Delete for good"), () => attempt(remove(job)), { class: "plain alarm" }), link(say("Cancel"), () => update({ deleting: null }))];
  }
  return [isQuestion(job) && link(say("Reopen and change"), () => attempt(reopen(job.id))), job.finished_at && link(say("Delete"), () => update({ deleting: job.id }))];
}

function line(job) {
  const status = job.status !== "succeeded" && span({ class: job.error ? "badge grave" : "badge" }, STATUSES[job.status]);
  const details = [KINDS[job.kind], job.name && job.scenario_name, timeOf(job)].filter(Boolean).join(" · ");
  return tr(
    { key: job.id },
    td(isPlan(job) && tickBox(job)),
    td({ class: "run" }, a({ href: `#${job.id}` }, nameOf(job)), status, small(details)),
    FIGURES.map(([title, text]) => td({ class: "figure", "data-title": job.summary ? title : undefined }, job.summary && text(job.summary))),
    td({ class: "links" }, actions(job)),
  );
}

export function history() {
  const oldestFirst = state.jobs.map(({ id }) => id).filter((id) => state.ticked.includes(id)).reverse();
  const compare = action(say("Compare"), () => go(oldestFirst.join()), { class: "main", disabled: oldestFirst.length !== 2 });
  const heading = thead(tr(th(), th(say("Run's name")), FIGURES.map(([title]) => th({ class: "figure" }, title)), th()));
  return section(
    { class: "card narrow", id: "history" },
    div({ class: "spread" }, h2(say("History")), div({ class: "actions" }, span({ class: "hint" }, say("Tick two plans to compare them.")), compare)),
    noteList(state.historyNotes),
    state.jobs.length ? table(heading, tbody(state.jobs.map(line))) : p({ class: "hint" }, say("Nothing has been run yet.")),
    state.cursor && link(say("Show more"), () => attempt(listMore())),
  );
}
