// The frame of the page: signing in, and the view that the address names.

import { shown } from "./address.js";
import { BOOK_VIEWS, bookFrame, turnInBook } from "./book/frame.js";
import { listBooks } from "./book/shelf.js";
import { invitation } from "./book/start.js";
import { labelled, link, tags } from "./dom.js";
import { fault, noteList } from "./notes.js";
import { history, refreshHistory } from "./runs/history.js";
import { isQuestion } from "./runs/jobs.js";
import { follow, outcome } from "./runs/outcome.js";
import { question } from "./runs/question.js";
import { check } from "./scenario/draft.js";
import { editor } from "./scenario/editor.js";
import { rewordOrigin } from "./scenario/sources.js";
import { forgetWork, restoreWork, state, update } from "./state.js";
import { Component, h, render } from "./vendor/preact.js";
import { language, say, switchLanguage } from "./words.js";

const { a, b, button, div, form, h2, header, input, main, nav, p } = tags;

const VIEWS = {
  today: [say("Book"), bookFrame],
  scenario: [say("Scenario"), () => [invitation(), editor()]],
  question: [say("Plan and study"), () => div({ class: shown().id ? "asking answered" : "asking" }, question(), outcome())],
  history: [say("History"), () => (shown().id ? div({ class: "narrow" }, outcome()) : history())],
};

function currentView() {
  const { view } = shown();
  const job = state.outcome?.job;
  if (Object.hasOwn(BOOK_VIEWS, view)) return "today";
  if (job && !isQuestion(job)) return "history";
  return Object.hasOwn(VIEWS, view) ? view : "scenario";
}

const hasKey = () => Boolean(sessionStorage.getItem("key"));

function signInForm() {
  const onSubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("key", encodeURI(event.target.elements.key.value.trim()));
    start();
  };
  return form(
    { id: "sign-in", class: "card", onSubmit },
    h2(say("Sign in")),
    labelled(say("API key"), input({ name: "key", type: "password", autocomplete: "off", required: true })),
    p({ class: "hint" }, say("Ask the operator for one. It is kept only until this tab is closed.")),
    noteList(state.wasRefused ? [fault(say("This key is not known, or has been revoked."))] : []),
    button({ class: "main wide" }, say("Sign in")),
  );
}

async function signOut() {
  await forgetWork();
  sessionStorage.removeItem("key");
  location.replace(location.pathname);
}

class Page extends Component {
  componentDidMount() {
    addEventListener("state", () => this.forceUpdate());
  }

  render() {
    const current = currentView();
    const hashOf = (name) => (name === "question" && state.lastRun) || `#${name}`;
    const tabs = Object.entries(VIEWS).map(([name, [title]]) => a({ href: hashOf(name), "aria-current": name === current }, title));
    const unkept = fault(say("This browser is not keeping your work, so a reload would lose it. Download the scenario to keep it."));
    return [
      header(
        { class: "bar" },
        b("dualtier"),
        nav(state.isSignedIn && tabs),
        a({ href: "docs" }, "API"),
        state.isSignedIn && hasKey() && link(say("Sign out"), signOut),
        link(language === "zh" ? "English" : "中文", switchLanguage),
      ),
      state.isSignedIn === false && signInForm(),
      state.isSignedIn && main({ key: current }, noteList(state.isKept ? [] : [unkept]), VIEWS[current][1]()),
    ];
  }
}

function turn() {
  if (!state.isSignedIn) return;
  scrollTo(0, 0);
  follow();
  refreshHistory();
  turnInBook();
}

async function start() {
  if ("needsKey" in document.body.dataset && !hasKey()) return update({ isSignedIn: false });
  await restoreWork();
  await listBooks();
  if ("needsKey" in document.body.dataset && !hasKey()) return; // it was refused
  if (!location.hash && state.books.length) window.history.replaceState(null, "", "#today");
  update({ isSignedIn: true, jobs: [], earlier: [] });
  turn();
  check();
  rewordOrigin();
}

addEventListener("hashchange", turn);
addEventListener("pagehide", () => document.activeElement?.blur()); // which keeps what was being typed
addEventListener("unauthorized", () => {
  document.body.dataset.needsKey = "";
  update({ isSignedIn: false, wasRefused: state.wasRefused || hasKey() });
  sessionStorage.removeItem("key");
});

document.documentElement.lang = language === "zh" ? "zh-CN" : "en";
render(h(Page), document.body);
start();
