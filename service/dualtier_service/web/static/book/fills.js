// Recording the advised trades that filled, at the volume and price that they filled at.

import { patch } from "../api.js";
import { control, numberField } from "../controls.js";
import { action, tags } from "../dom.js";
import { fault, fromProblem, fromWarning, noteList, withPlace } from "../notes.js";
import { state, update } from "../state.js";
import { figure } from "../values.js";
import { say, titled } from "../words.js";
import { latestChange } from "./changes.js";
import { changed, refresh } from "./shelf.js";

const { div, h2, p, section, small, span, table, tbody, td, th, thead, tr } = tags;

const COLUMNS = { energy: say("Filled, MWh"), price: say("Price filled at") };

/** It holds the run's time, so recording again corrects the trade and does not double it. */
function idOf({ offer }) {
  const [day, time] = state.outcome.job.created_at.slice(0, 19).replaceAll(":", "").split("T");
  return `${offer.slice(0, 170)} (${day} #${time})`;
}

const recorded = (trade) => state.book.book.trades?.[idOf(trade)];

function fillOf(trade) {
  const held = recorded(trade);
  return { energy: held && Math.abs(held.energy), price: (held ?? trade).price, ...state.fills[idOf(trade)] };
}

const enter = (trade, typed) =>
  update({ fills: { ...state.fills, [idOf(trade)]: { ...state.fills[idOf(trade)], ...typed } } });

function asBooked(trade) {
  const { energy, price } = fillOf(trade);
  if (!energy) return null;
  const { start, end, shape, day_weights } = trade;
  return { start, end, shape, day_weights, price, energy: Math.sign(trade.energy) * Math.abs(energy) };
}

function isUnfit(trade) {
  const { energy, price } = fillOf(trade);
  return energy && (typeof energy !== "number" || typeof price !== "number");
}

async function record() {
  const { trades } = state.outcome;
  const show = (fillNotes) => update({ isAsking: false, outcome: state.outcome && { ...state.outcome, fillNotes } });
  const unfit = trades
    .filter(isUnfit)
    .map(({ offer }) => fault(titled(offer, say("Give the volume and the price as numbers."))));
  if (unfit.length) return show(unfit);
  const booked = trades
    .filter((each) => fillOf(each).energy || recorded(each))
    .map((each) => [idOf(each), asBooked(each)]);
  if (!booked.length) return show([fault(say("Type the volume of each trade that filled."))]);
  update({ isAsking: true, bookChange: null });
  try {
    const change = await patch(
      `page/v1/books/${state.book.id}`,
      { trades: Object.fromEntries(booked) },
      state.book.version,
    );
    await changed(change);
    show(change.warnings.map(fromWarning));
  } catch (problem) {
    if (problem.code !== "book_changed") return show(fromProblem(problem));
    await refresh().catch(() => {}); // the next try will say why
    show([
      fault(
        say(
          "The book was changed elsewhere, so nothing was recorded. What you typed is kept. Check that nobody has recorded these trades, and try again.",
        ),
      ),
    ]);
  }
}

function line(trade) {
  const advice = { energy: figure(Math.abs(trade.energy), Number.isInteger(trade.energy) ? 0 : 2), price: trade.price };
  const box = ([key, title]) =>
    td(
      control({
        field: numberField(),
        value: fillOf(trade)[key],
        onChange: (value) => enter(trade, { [key]: value }),
        name: key,
        inputMode: "decimal",
        "aria-label": titled(trade.offer, title),
      }),
    );
  return tr(
    { key: trade.offer },
    td(
      trade.offer,
      recorded(trade) && span({ class: "badge" }, say("Recorded")),
      small(
        trade.energy > 0 ? say("Buy {energy} MWh at {price}", advice) : say("Sell {energy} MWh at {price}", advice),
      ),
    ),
    Object.entries(COLUMNS).map(box),
  );
}

export function fills() {
  const { job, trades, fillNotes = [] } = state.outcome ?? {};
  if (!trades?.length || job.book_id !== state.book.id) return null;
  const asAdvised = () => {
    for (const trade of trades) enter(trade, { energy: Math.abs(trade.energy) });
  };
  const title = say("Record what filled");
  const view = section(
    { class: "card", id: "fills" },
    h2(title),
    p(
      { class: "hint" },
      say(
        "Leave the volume blank where nothing filled. Recording again corrects these trades, and does not double them.",
      ),
    ),
    table(
      thead(
        tr(
          th(say("Offer")),
          Object.values(COLUMNS).map((title) => th(title)),
        ),
      ),
      tbody(trades.map(line)),
    ),
    latestChange(),
    noteList(fillNotes, withPlace),
    p(
      div(
        { class: "actions" },
        action(say("All filled in full"), asAdvised),
        action(say("Record in the book"), record, { class: "main", disabled: state.isAsking }),
      ),
    ),
  );
  return { id: "fills", title, view };
}
