// Following the run that the address names, and showing its report.

import { shown } from "../address.js";
import { call, get, post } from "../api.js";
import { action, save, tags } from "../dom.js";
import { fault, fromProblem, fromWarning, noteList } from "../notes.js";
import { state, update } from "../state.js";
import { Component, h } from "../vendor/preact.js";
import { language, say } from "../words.js";
import { isPlan, isQuestion, listJobs, nameOf, STATUSES, timeOf } from "./jobs.js";
import { reopen } from "./question.js";

const { a, b, div, p, progress, section, span } = tags;

const OUTAGES = ["unreachable", "database_unavailable"];
const POLL = 0.5; // seconds that the service may hold each answer
const RETRY = 2000; // ms

let latest = 0;

const amend = (changes) => update({ outcome: { ...state.outcome, ...changes } });
const showProblem = (problem) => amend({ notes: fromProblem(problem) });

function pathOf(part) {
  const { id, against, point } = shown();
  return `v1/jobs/${id}/${part}?${new URLSearchParams({ lang: language, ...(against && { against }), ...(point && { point }) })}`;
}

/** The job once it has ended, or null if the reader has turned to another. An outage is waited out. */
async function ended(id, turn) {
  for (let wait = 0; turn === latest; wait = POLL) {
    try {
      const job = await get(`v1/jobs/${id}?options=false&wait=${wait}`);
      if (turn !== latest) break;
      amend({ job, notes: [] });
      if (isQuestion(job)) update({ lastRun: location.hash });
      if (job.finished_at) return job;
    } catch (problem) {
      if (!OUTAGES.includes(problem.code)) throw problem;
      if (turn === latest) showProblem(problem);
      await new Promise((resume) => setTimeout(resume, RETRY));
    }
  }
  return null;
}

export const failureOf = ({ error }) => [...error.message.split("\n").map((line) => fault(line)), ...(error.warnings ?? []).map(fromWarning)];

async function outcomeOf(job) {
  if (job.error) return { notes: failureOf(job) };
  try {
    const isActedOn = isPlan(job) || ["frontier", "book.hedge"].includes(job.kind);
    const [report, result] = await Promise.all([call(pathOf("report")).then((answer) => answer.text()), isActedOn && get(`v1/jobs/${job.id}/result`)]);
    return { report, trades: result.trades, aversions: result.points?.map(({ aversion }) => aversion), tariffs: (result.points?.[shown().point]?.plan ?? result).tariffs };
  } catch (problem) {
    if (problem.code !== "job_cancelled") throw problem;
    return { notes: [fault(say("It was cancelled before it had a result."))] };
  }
}

export async function follow() {
  const turn = ++latest;
  const { id } = shown();
  update({ outcome: id ? { notes: [] } : null });
  try {
    const job = id && (await ended(id, turn));
    if (!job) return;
    const [{ tariffs, ...outcome }] = await Promise.all([outcomeOf(job), listJobs()]);
    if (turn !== latest) return;
    amend(outcome);
    if (tariffs && isPlan(job)) update({ question: { ...state.question, planId: id } });
    if (tariffs) update({ lastTariffs: tariffs });
  } catch (problem) {
    if (turn === latest) showProblem(problem);
  }
}

/** The service's own report, which has escaped all that a user wrote. Its scripts are not taken. */
export class Report extends Component {
  shouldComponentUpdate = () => false;
  render = () => div({ id: this.props.id, class: "embedded" });

  componentDidMount() {
    this.base.append(new DOMParser().parseFromString(this.props.html, "text/html").querySelector(".report"));
    drawCharts(this.base);
  }

  componentWillUnmount() {
    this.base.querySelectorAll("canvas").forEach((canvas) => Chart.getChart(canvas)?.destroy());
  }
}

export async function download(path) {
  const response = await call(path);
  save(await response.blob(), response.headers.get("Content-Disposition").match(/"(.*)"/)[1]);
}

function working(job) {
  const cancel = () => post(`v1/jobs/${job.id}/cancel?options=false`).catch(showProblem);
  return div(
    { id: "working" },
    p({ id: "standing", role: "status" }, `${STATUSES[job.status]} · ${Math.round(100 * job.progress)}%`),
    progress({ max: 1, value: job.progress }),
    action(say("Cancel"), cancel, { disabled: job.cancel_requested }),
  );
}

function toolbar(job, hasReport) {
  const { against, point } = shown();
  const button = (text, work) => action(text, () => work().catch(showProblem));
  return div(
    { class: "toolbar" },
    !against && span(b(nameOf(job)), " ", timeOf(job)),
    !against && isQuestion(job) && button(say("Reopen and change"), () => reopen(job.id, point)),
    isQuestion(job) && action(say("Ask another question"), () => document.getElementById("question").scrollIntoView(), { class: "on-phones" }),
    hasReport && button(say("Download the report"), () => download(pathOf("report"))),
    hasReport && !against && button(say("Download the workbook"), () => download(pathOf("result.xlsx"))),
  );
}

function points(job, aversions) {
  const { point } = shown();
  const to = (hash, isShown, text) => a({ href: `#${hash}`, "aria-current": isShown }, text);
  return div(
    { class: "points" },
    to(job.id, point === undefined, say("The frontier")),
    span(say("Open the plan at aversion")),
    aversions.map((aversion, index) => to(`${job.id}/${index}`, point === String(index), aversion)),
  );
}

export function outcome() {
  const { job, notes = [], report, aversions } = state.outcome ?? {};
  const welcome = say("Choose a scenario and press Run. The answer appears here: the tariffs to charge, the contracts to buy, and what that earns on good days and bad.");
  return section(
    { class: "card", id: "outcome", "data-run": job?.id },
    !state.outcome && p({ id: "welcome" }, welcome),
    job && (job.finished_at ? toolbar(job, Boolean(report)) : working(job)),
    aversions && points(job, aversions),
    noteList(notes),
    report && h(Report, { key: report, id: "report", html: report }),
  );
}
