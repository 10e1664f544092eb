// What is asked of the book about whole months: a statement, quotes for prospects, and a plan for renewals.

import { go } from "../address.js";
import { get, Problem } from "../api.js";
import { action, choose, labelled, link, tags, tick } from "../dom.js";
import { FileForm } from "../forms.js";
import { fromWarning, noteList, withPlace } from "../notes.js";
import { optionsOf, setOptions } from "../runs/question.js";
import { replace } from "../scenario/draft.js";
import { state, update } from "../state.js";
import { language, say } from "../words.js";
import { some } from "./changes.js";
import { asking } from "./runs.js";
import { attempt, isMadeUp, lastDay, monthAfter, pastMonths, pathOf } from "./shelf.js";
import { hasOffers, readOffers } from "./trade.js";

const { div, h2, p, section } = tags;

const [SETTLE, QUOTE, RENEW] = ["book.settle", "book.quote", "renew"];
const MONTHS_AHEAD = 14;
const FILE = {
  name: "load",
  prefix: "load_",
  multiple: true,
  leading: ["by"],
  title: say("Prospects' meter readings"),
};

/** The month that was picked, if it is still on offer, and its list. */
function monthPicker(kind, key, title, months, usual) {
  const month = months.find((each) => each === optionsOf(kind)[key]) ?? usual;
  const onChange = (chosen) => setOptions(kind, { [key]: chosen });
  return [
    month,
    labelled(
      title,
      choose(
        months.map((each) => [each, each]),
        month,
        onChange,
        { name: key },
      ),
    ),
  ];
}

/** From that of the first open day. */
function comingMonths() {
  const open = new Date(lastDay(state.book.dates.real_time_price));
  open.setUTCDate(open.getUTCDate() + 1);
  return Array.from({ length: MONTHS_AHEAD }, (_, count) => monthAfter(open.toISOString(), count));
}

export function settle() {
  const months = pastMonths();
  const ended = months.find((each) => each < comingMonths()[0]);
  const [month, picker] = monthPicker(SETTLE, "month", say("Month"), months, ended ?? months[0]);
  const request = () => ({ name: month, options: { first_month: month, last_month: month } });
  const welcome = say(
    "Pick a month. The statement shows its profit line by line and each customer's bill, to check against the exchange's.",
  );
  return asking({ kind: SETTLE, title: say("Settle a month"), button: say("Settle"), welcome, request }, picker);
}

const readings = new FileForm("book prospects", [FILE], () => {
  update({ bookProspects: null, bookNotes: [] });
  readProspects();
});

async function readProspects() {
  if (!readings.isComplete) return state.bookProspects;
  const bookProspects = (await readings.submit(pathOf("prospects")))?.options.prospects ?? null;
  update({ bookProspects });
  return bookProspects;
}

async function takeMadeUp() {
  readings.attach(FILE, undefined);
  update({ bookProspects: (await get("page/books/made-up/options")).options.prospects });
}

export function quote() {
  const months = comingMonths();
  const [first_month, from] = monthPicker(QUOTE, "first_month", say("First month"), months, months[1]);
  const later = months.filter((each) => each >= first_month);
  const [last_month, to] = monthPicker(QUOTE, "last_month", say("Last month"), later, later.slice(0, 3).at(-1));
  const isHedged = hasOffers() && Boolean(optionsOf(QUOTE).isHedged);
  const request = async () => {
    if (!readings.isComplete && !state.bookProspects)
      throw new Problem({ detail: say("Give the prospects' meter readings first.") });
    const [prospects, offers] = await Promise.all([
      state.bookProspects ?? readProspects(),
      isHedged ? readOffers() : {},
    ]);
    if (!offers) throw new Problem({ detail: say("The offers cannot be read. See the note on them, under Trade.") });
    return (
      prospects && { name: `${first_month} – ${last_month}`, options: { prospects, offers, first_month, last_month } }
    );
  };
  const names = Object.entries(state.bookProspects ?? {}).map(([id, { name }]) => name ?? id);
  const welcome = say(
    "Give the meter readings of one prospect or many. Each gets the lowest fixed price that is worth offering.",
  );
  return asking(
    { kind: QUOTE, title: say("Quote prospects"), button: say("Find the prices"), welcome, request },
    readings.view(),
    isMadeUp() && p(link(say("Use the made-up prospects"), () => attempt(takeMadeUp))),
    names.length > 0 && p({ id: "prospects-size", class: "hint" }, some(names)),
    div({ class: "pairs" }, from, to),
    hasOffers() &&
      p(tick(say("Hedge them with the offers under Trade"), isHedged, (isOn) => setOptions(QUOTE, { isHedged: isOn }))),
  );
}

export function renew() {
  const months = comingMonths();
  const [month, picker] = monthPicker(RENEW, "month", say("Month"), months, months[1]);
  const start = async () => {
    const { scenario, assumed, warnings } = await get(pathOf(`scenario?month=${month}`));
    replace(scenario, { assumed, language, isOfBook: true }, warnings.map(fromWarning));
    go("scenario");
  };
  return section(
    { class: "card narrow", id: "renew" },
    h2(say("Plan for renewals")),
    p(
      say(
        "This makes a scenario of one month from the book's customers, trades and rules, to find what to charge. The book does not change.",
      ),
    ),
    div({ class: "fields" }, picker),
    noteList(state.bookNotes, withPlace),
    action(say("Make the scenario"), () => attempt(start), { class: "main wide", disabled: state.isAsking }),
  );
}
