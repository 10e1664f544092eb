// From pasted offers to advised trades.

import { get, Problem } from "../api.js";
import { numberField } from "../controls.js";
import { labelled, link, tags } from "../dom.js";
import { FileForm } from "../forms.js";
import { optionsOf } from "../runs/question.js";
import { state, update } from "../state.js";
import { say } from "../words.js";
import { fills } from "./fills.js";
import { asking, optionBox } from "./runs.js";
import { attempt, isMadeUp, pathOf } from "./shelf.js";

const { details, div, p, summary, table, tbody, td, textarea, th, thead, tr } = tags;

const KIND = "book.hedge";
const PAUSE_BEFORE_READING = 400; // ms
const FILE = { name: "offers", prefix: "offers_", title: say("Or give a file of offers") };
const LIMITS = {
  lot: numberField({ label: say("Lot, MWh"), default: 1 }),
  min_cover: numberField({ label: say("Least cover"), percent: true, default: 0 }),
  max_position: numberField({ label: say("Most cover"), percent: true, default: 1.2 }),
  max_sale: numberField({ label: say("Most to sell of what is held"), percent: true, default: 1 }),
};

let timer;

const form = new FileForm("offers", [FILE], () => {
  update({ offers: null, bookNotes: [] });
  clearTimeout(timer);
  timer = setTimeout(readOffers, PAUSE_BEFORE_READING);
});

/** Those of the form, or else the made-up ones if they were asked for. Null if the form says what is wrong. */
export async function readOffers() {
  clearTimeout(timer);
  if (!form.isComplete) return state.offers;
  const offers = (await form.submit(pathOf("offers")))?.options.offers ?? null;
  update({ offers });
  return offers;
}

export const hasOffers = () => form.isComplete || Boolean(state.offers);

function onInput({ target: { value: text } }) {
  const file = text.trim() ? new File([text], say("Pasted offers")) : undefined;
  form.keep({ pasted: { text, name: file?.name } });
  form.attach(FILE, file);
}

async function takeMadeUp() {
  form.attach(FILE, undefined);
  update({ offers: (await get("page/books/made-up/options")).options.offers });
}

async function request() {
  if (!hasOffers()) throw new Problem({ detail: say("There are no offers yet. Paste them first.") });
  const offers = await readOffers();
  return offers && { options: { ...optionsOf(KIND), offers } };
}

function asRead(offers) {
  const figure = { class: "figure" };
  const line = ([name, offer]) =>
    tr(
      td(name, tags.br(), tags.small(`${offer.start} – ${offer.end}`)),
      td(figure, offer.buy_price),
      td(figure, offer.sell_price),
    );
  return [
    p({ id: "offers-size", class: "hint" }, say("Offers read: {count}.", { count: offers.length })),
    div(
      { class: "scroll offers" },
      table(thead(tr(th(say("Offer")), th(figure, say("Buy")), th(figure, say("Sell")))), tbody(offers.map(line))),
    ),
  ];
}

export function trade() {
  const { pasted, files } = form.kept;
  const value = pasted && pasted.name === files.offers?.name ? pasted.text : "";
  const placeholder = say("Name\tMonth\tHours\tBuying price\tSelling price\nJune flat\t2026-06\tAll day\t346\t340");
  const welcome = say(
    "Paste the offers on the screen, with their headings. The answer says what to trade, up to what price, and what that does to cover and to the bad case.",
  );
  return asking(
    { kind: KIND, title: say("Today's offers"), button: say("Find the trades"), welcome, request, below: fills() },
    labelled(
      say("Paste from Excel, with the headings"),
      textarea({ name: "pasted", rows: 6, value, placeholder, onInput }),
    ),
    form.view(),
    isMadeUp() && p(link(say("Use the made-up offers"), () => attempt(takeMadeUp))),
    state.offers && asRead(Object.entries(state.offers)),
    details(
      summary(say("Lots and limits")),
      div(
        { class: "pairs" },
        Object.entries(LIMITS).map(([key, field]) => optionBox(KIND, key, field)),
      ),
    ),
  );
}
