// Settling months that have happened, from the meter file and the accounts table, at the open scenario's prices.

import { Problem } from "../api.js";
import { numberField } from "../controls.js";
import { action, choose, labelled, tags } from "../dom.js";
import { FileForm } from "../forms.js";
import { fromProblem, noteList, withPlace } from "../notes.js";
import { state, update } from "../state.js";
import { say } from "../words.js";
import { submit } from "./jobs.js";
import { change, nameBox, optionBox, optionsOf, requireSoundScenario } from "./question.js";

const { a, div, h2, p, section } = tags;

const part = (name, title, more) => ({ name, prefix: `${name}_`, title, ...more });
const further = (name, title) => part(name, title, { isOptional: true });

const files = new FileForm(
  "settle",
  [
    part("meters", say("Meter readings of all customers"), { leading: ["by"] }),
    part("accounts", say("Accounts table: each customer's package and terms")),
    further("real_time_price", say("Real-time prices")),
    further("day_ahead_price", say("Day-ahead prices")),
    further("declared", say("Energy bought day-ahead")),
    further("contract_volume", say("Contracts' volume by day")),
    further("contract_price", say("Contracts' price by day")),
  ],
  readFiles,
);
const BAND = numberField({ label: say("Band of declarations that is free of recovery"), percent: true });
const REFERENCES = { day_ahead_price: say("Day-ahead prices"), real_time_price: say("Real-time prices") };

const months = () => [...new Set((state.scenario?.market.dates ?? []).map((date) => String(date).slice(0, 7)))];
const month = () => months().find((each) => each === state.question.month) ?? "";

/** What the files came to, unless the scenario has changed since. */
const book = () => (state.book?.of === state.scenario ? state.book : null);

const attempt = (work) => work.then(() => [], fromProblem).then((settleNotes) => update({ settleNotes, isAsking: false }));

function readFiles() {
  const read = async () => {
    await requireSoundScenario();
    const { scenario } = state;
    const path = `page/v1/tables/accounts${month() && `?month=${month()}`}`;
    const answer = await files.submit(path, { scenario: new Blob([JSON.stringify(scenario)]) });
    if (answer) update({ book: { ...answer, of: scenario } });
  };
  update({ book: null });
  if (files.isComplete) attempt(read());
}

async function settle() {
  const { scenario, options } = book();
  const { declaration_band } = optionsOf("settle");
  const { reference } = state.question;
  if (reference && !options[reference]) {
    const detail = say("“{title}” is the reference price, but its file is missing. Choose it under the further files.", { title: REFERENCES[reference] });
    throw new Problem({ detail });
  }
  update({ isAsking: true });
  await submit({ kind: "settle", name: state.question.name, scenario, options: { ...options, declaration_band, reference_price: options[reference] } });
  change({ name: "" });
}

function found({ scenario: { market }, options }) {
  const counts = { customers: options.accounts.length, days: market.dates.length, first: market.dates[0], last: market.dates.at(-1) };
  return p({ id: "book-size" }, say("Customers: {customers}. Days: {days}, from {first} to {last}.", counts));
}

export function settlement() {
  const notes = state.settleNotes;
  const onMonth = (chosen) => {
    change({ month: chosen });
    readFiles();
  };
  const references = [["", say("The scenario's spot prices")], ...Object.entries(REFERENCES)];
  const button = book()
    ? action(say("Settle"), () => attempt(settle()), { class: "main wide", disabled: state.isAsking })
    : action(say("Read the files"), readFiles, { class: "main wide", disabled: !files.isComplete || files.isBusy });
  return section(
    { class: "card narrow", id: "settle" },
    h2(say("Settle a month")),
    p(
      say("Check a month against the exchange's statement, customer by customer. The prices, the held contracts and the month's rules are those of the open scenario:"),
      " ",
      a({ href: "#scenario" }, state.scenario?.name ?? say("Start one")),
    ),
    p({ class: "hint" }, say("The accounts table has a row for each customer, under the headings customer, package, and its terms, such as price or fee. A row named * is for all the others.")),
    files.view(),
    div(
      { class: "fields" },
      labelled(say("Month"), choose([["", say("All that the files have")], ...months().map((each) => [each, each])], month(), onMonth)),
      optionBox("settle", "declaration_band", BAND, notes),
      labelled(say("Reference price"), choose(references, state.question.reference ?? "", (reference) => change({ reference }))),
      nameBox(),
    ),
    book() && found(book()),
    noteList(notes.filter(({ pointer }) => pointer !== "/options/declaration_band"), withPlace),
    button,
  );
}
