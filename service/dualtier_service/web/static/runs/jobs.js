// The runs that the service keeps, which its API calls jobs.

import { call, get, post } from "../api.js";
import { go } from "../address.js";
import { state, update } from "../state.js";
import { language, say } from "../words.js";

const PAGE = 25;
const LONGEST_PAGE = 200;

export const KINDS = {
  optimize: say("Find the best plan"),
  evaluate: say("Score my own tariffs"),
  frontier: say("What does safety cost?"),
  backtest: say("Would it have worked?"),
  stress: say("What breaks it?"),
  quote: say("What can I offer this customer?"),
  quote_many: say("Quotes for many customers"),
  settle: say("Settle a month"),
};
export const STATUSES = { queued: say("Queued"), running: say("Running"), succeeded: say("Done"), failed: say("Failed"), cancelled: say("Cancelled") };

export const PLANS = ["optimize", "evaluate"];
export const isPlan = (job) => PLANS.includes(job.kind) && job.summary && job.finished_at && !job.error;
export const nameOf = (job) => job.name ?? job.scenario_name ?? job.book_name;
/** A settlement of a scenario, which the page no longer asks for, only has its report. */
export const isQuestion = (job) => Boolean(job.scenario_id) && job.kind !== "settle";
export const timeOf = (job) =>
  new Date(job.created_at).toLocaleString(language, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

let latest = 0;

export async function listJobs() {
  const turn = ++latest;
  const page = await get(`v1/jobs?options=false&limit=${Math.min(Math.max(PAGE, state.jobs.length + 1), LONGEST_PAGE)}`);
  if (turn === latest) update({ jobs: page.items, cursor: page.next_cursor });
}

export async function listMore() {
  const { cursor } = state;
  const page = await get(`v1/jobs?options=false&limit=${PAGE}&cursor=${encodeURIComponent(cursor)}`);
  if (cursor === state.cursor) update({ jobs: [...state.jobs, ...page.items], cursor: page.next_cursor });
}

/** Starts a run, and turns to it. */
export async function submit({ name, ...request }) {
  go((await post("page/v1/jobs?options=false", { ...request, ...(name && { name }) })).id);
}

export async function remove(job) {
  await call(`v1/jobs/${job.id}`, { method: "DELETE" });
  if (state.lastRun?.includes(job.id)) update({ lastRun: null });
  update({ jobs: state.jobs.filter(({ id }) => id !== job.id), ticked: state.ticked.filter((id) => id !== job.id) });
}
