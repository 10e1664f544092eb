// Following the job that the address names, and showing its report. Two ids show a comparison.

import { call, get, post } from "./api.js";
import { byId, errorNote, save, showProblem } from "./dom.js";
import { listJobs, statusOf } from "./jobs.js";
import { showTariffs } from "./question.js";
import { language, say } from "./words.js";

const notes = byId("outcome-notes");
let latest = 0;

const shownIds = () => location.hash.slice(1).split(",").filter((id) => /^[0-9a-f-]{36}$/.test(id));

function address(path) {
  const [id, against] = shownIds();
  return `v1/jobs/${id}/${path}?lang=${language}${against ? `&against=${against}` : ""}`;
}

function showOnly(part) {
  for (const id of ["welcome", "working", "downloads"]) byId(id).hidden = id !== part;
  byId("report").querySelectorAll("canvas").forEach((canvas) => Chart.getChart(canvas)?.destroy());
  byId("report").replaceChildren();
  notes.replaceChildren();
}

/** The job once it has ended, or null if the reader has turned to another. An outage is waited out. */
async function ended(id, turn) {
  for (let wait = 0; turn === latest; wait = 0.3) {
    try {
      const job = await get(`v1/jobs/${id}?wait=${wait}`);
      if (turn !== latest) break;
      if (job.finished_at) return job;
      showOnly("working");
      byId("standing").textContent = `${statusOf(job)} · ${Math.round(100 * job.progress)}%`;
      byId("working").querySelector("progress").value = job.progress;
      byId("cancel").disabled = job.cancel_requested;
    } catch (problem) {
      if (!["unreachable", "database_unavailable"].includes(problem.code)) throw problem;
      notes.replaceChildren(errorNote(problem.detail, problem.code));
      await new Promise((resume) => setTimeout(resume, 2000));
    }
  }
  return null;
}

async function showReport(job, turn) {
  const page = await (await call(address("report"))).text();
  if (turn !== latest) return;
  showOnly("downloads");
  byId("downloads").lastElementChild.hidden = shownIds().length > 1;
  byId("report").append(new DOMParser().parseFromString(page, "text/html").querySelector(".report"));
  drawCharts(byId("report"));
  if (job.kind === "optimize") showTariffs((await get(`v1/jobs/${job.id}/result`)).tariffs);
}

export async function showOutcome() {
  const turn = ++latest;
  const [id] = shownIds();
  showOnly(id ? null : "welcome");
  try {
    await listJobs();
    const job = id && (await ended(id, turn));
    if (!job) return;
    showOnly(null);
    await listJobs();
    if (job.error) notes.append(...job.error.message.split("\n").map((line, index) => errorNote(line, !index && job.error.code)));
    else if (job.status === "cancelled" && !job.progress) notes.append(errorNote(say("It was cancelled before it had a result.")));
    else await showReport(job, turn);
  } catch (problem) {
    if (turn === latest) showProblem(problem, notes);
  }
}

addEventListener("hashchange", () => {
  showOutcome();
  if (byId("outcome").getBoundingClientRect().top > innerHeight / 2 || scrollY) byId("outcome").scrollIntoView();
});
byId("cancel").addEventListener("click", () => post(`v1/jobs/${shownIds()[0]}/cancel`).catch((problem) => showProblem(problem, notes)));
byId("downloads").addEventListener("click", async ({ target }) => {
  if (!target.dataset.path) return;
  try {
    const response = await call(address(target.dataset.path));
    save(await response.blob(), response.headers.get("Content-Disposition").match(/"(.*)"/)[1]);
  } catch (problem) {
    showProblem(problem, notes);
  }
});
