// The list of earlier jobs, from which one is opened or two are compared.

import { get } from "./api.js";
import { byId, element } from "./dom.js";
import { language, say } from "./words.js";

const PAGE = 12;
let jobs = [];
let cursor = null;

const isPlan = (job) => ["optimize", "evaluate"].includes(job.kind) && job.best_objective !== null && job.finished_at && !job.error;
const kindOf = (job) => byId("kind").querySelector(`[value=${job.kind}]`).textContent;
const timeOf = (job) =>
  new Date(job.created_at).toLocaleString(language, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", second: "2-digit", hour12: false });

export function statusOf(job) {
  const words = { queued: say("Queued"), running: say("Running"), succeeded: say("Done"), failed: say("Failed"), cancelled: say("Cancelled") };
  return words[job.status];
}

export async function listJobs(more = false) {
  const limit = more ? PAGE : Math.min(Math.max(PAGE, jobs.length), 200);
  const page = await get(`v1/jobs?limit=${limit}${more ? `&cursor=${cursor}` : ""}`);
  [jobs, cursor] = [[...(more ? jobs : []), ...page.items], page.next_cursor];
  showJobs();
}

export function showJobs() {
  const shown = location.hash.slice(1).split(",");
  const items = jobs.map((job) => {
    const details = element("small", {}, `${timeOf(job)} · ${job.scenario_name}`);
    const link = element("a", { href: `#${job.id}`, ariaCurrent: shown.includes(job.id) }, `${kindOf(job)} · ${statusOf(job)}`, details);
    const checked = shown.length === 2 && shown.includes(job.id);
    const box = element("input", { type: "checkbox", value: job.id, checked, ariaLabel: say("Compare") });
    return element("li", {}, ...(isPlan(job) ? [box] : []), link);
  });
  byId("jobs").replaceChildren(...items);
  byId("more").hidden = !cursor;

  const plans = jobs.filter(isPlan);
  const chosen = [shown[0], byId("plan").value].find((id) => plans.some((job) => job.id === id));
  byId("plan").replaceChildren(...plans.map((job) => {
    const option = element("option", { value: job.id, selected: job.id === chosen }, `${timeOf(job)} · ${job.scenario_name}`);
    option.dataset.scenario = job.scenario_id;
    return option;
  }));
}

byId("more").addEventListener("click", () => listJobs(true));
byId("jobs").addEventListener("change", ({ target }) => {
  const ticked = [...byId("jobs").querySelectorAll(":checked")];
  if (ticked.length > 2) ticked.splice(ticked.findLastIndex((box) => box !== target), 1)[0].checked = false;
  if (ticked.length === 2) location.hash = ticked.map((box) => box.value).reverse().join(",");
});
