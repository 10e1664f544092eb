// The scenario's view: where it comes from, its sections, and a bar that says whether it is ready to plan on.

import { action, link, tags, tick } from "../dom.js";
import { noteList, withPlace } from "../notes.js";
import { isWithin, overlap, patternOf, valueAt } from "../pointers.js";
import { ask } from "../runs/question.js";
import { state } from "../state.js";
import { h } from "../vendor/preact.js";
import { say, titled } from "../words.js";
import { marksOf, unmarked } from "./assumed.js";
import { Bands } from "./bands.js";
import { loadCharts, priceCharts } from "./charts.js";
import { enter, faults, isChecked, notesWithin, revise, undo } from "./draft.js";
import { entries, fields, fieldsWithin, folded } from "./fields.js";
import { Grid } from "./grid.js";
import { menu, rival } from "./menu.js";
import { downloads, sources } from "./sources.js";

const { div, h2, h3, li, nav, p, section, span, ul } = tags;

const SHARES = ["/market/min_contract_share", "/market/max_contract_share"];
const OFFERS = "/market/contracts";
const HELD = "/market/held_contracts";
const SPOT = fieldsWithin("/market").filter((pointer) => !SHARES.includes(pointer));
const MENU = ["packages", "catalog_price", "steps", "discount", "split_ratio", "fee", "bounds", "current_fee", "current_price"].map((key) => `/retail/${key}`);

const SECTIONS = [
  { title: say("Prices and load"), pointers: ["/name", "/currency", ...SPOT], view: overview },
  { title: fields[OFFERS].label, pointers: [OFFERS, ...SHARES], view: offers },
  { title: fields[HELD].label, pointers: [HELD], view: () => h(Grid, { pointer: HELD }) },
  { title: fields["/customers"].label, pointers: ["/customers"], view: classes },
  { title: fields["/retail/bands"].label, pointers: ["/retail/bands", "/retail/band_order"], view: () => h(Bands) },
  { title: fields["/retail/packages"].label, pointers: MENU, view: menu },
  { title: say("The rival"), pointers: ["/retail/choice"], view: rival },
  { title: say("The month's rules"), pointers: ["/month"], view: month },
  { title: say("Risk and subsidy"), pointers: ["/risk", "/subsidy"], view: risk },
];

function overview() {
  const { scenario } = state;
  const counts = {
    days: scenario.market.intra_spot_price?.length ?? 0,
    periods: scenario.market.intra_spot_price?.[0]?.length ?? 0,
    contracts: scenario.market.contracts?.length ?? 0,
    classes: scenario.customers.length,
  };
  const warnings = SPOT.flatMap(notesWithin).filter((note) => !note.grave);
  return [
    entries("/name", "/currency"),
    p({ id: "scenario-size" }, say("Price days: {days}. Periods: {periods}. Contracts on offer: {contracts}. Customer classes: {classes}.", counts)),
    noteList(warnings),
    div({ class: "charts" }, priceCharts(scenario), loadCharts(scenario)),
    folded(say("Spot prices, and the inter-provincial market"), SPOT, entries(...SPOT)),
  ];
}

function offers() {
  const usual = ["name", "tier", "base_price", "fixed_shape", "min_volume", "max_volume", "hours"];
  return [h(Grid, { pointer: OFFERS, usual, fresh: { tier: "intra" } }), entries(...SHARES)];
}

function classes() {
  const usual = ["name", "base_load", "self_elasticity", "weights/price", "weights/risk", "weights/comfort"];
  const guesses = ({ customers: [first] }) => (first?.weights ? { self_elasticity: first.self_elasticity, weights: first.weights } : {});
  return h(Grid, { pointer: "/customers", usual, guesses });
}

function month() {
  const isMonth = Boolean(state.scenario.month);
  const rule = (pointer) => [h3(fields[pointer].label), entries(pointer)];
  return [
    tick(fields["/month"].help, isMonth, (isOn) => enter("/month", isOn ? {} : undefined), { "data-pointer": "/month" }),
    isMonth && [
      entries("/month/days", "/month/fees", "/month/price_cap", "/month/expected_price"),
      rule("/month/margin_refund"),
      rule("/month/cover"),
      folded(fields["/month/drift"].label, ["/month/drift"], entries("/month/drift")),
    ],
  ];
}

function risk() {
  const others = [h3(fields["/subsidy/others"].label), h(Grid, { pointer: "/subsidy/others" })];
  const remove = link(say("Remove the subsidy"), () => enter("/subsidy", undefined));
  return [entries("/risk"), folded(fields["/subsidy"].label, ["/subsidy"], entries("/subsidy"), valueAt(state.scenario, "/subsidy") && [others, remove])];
}

const marksIn = (pointers) => marksOf(state.scenario).filter((mark) => pointers.some((pointer) => overlap(mark, pointer)));

/** Why the section's values were assumed, and a way to accept them as they stand. */
function assumptions(pointers) {
  const marks = marksIn(pointers);
  if (!marks.length) return null;
  const reasons = (state.origin?.assumed ?? []).filter(({ pointer }) => marks.some((mark) => overlap(mark, pointer)) && pointers.some((own) => overlap(own, pointer)));
  const reason = ({ pointer, note }) => titled(fields[patternOf(pointer)]?.label ?? pointer, note);
  const accept = () => revise(pointers.reduce(unmarked, state.scenario));
  return div(
    { class: "assumptions" },
    div({ class: "spread" }, say("The yellow values are assumed. Type your own over them."), link(say("They are right as they are"), accept)),
    ul([...new Set(reasons.map(reason))].map((text) => li(text))),
  );
}

/** Scrolls to the control that is nearest to a place, and gives it the focus. */
function reveal(pointer) {
  const controls = [...document.querySelectorAll("[data-pointer]")];
  const found = controls.findLast((each) => isWithin(pointer, each.dataset.pointer) && each.matches("input, select"))
    ?? controls.find((each) => isWithin(each.dataset.pointer, pointer))
    ?? controls.find((each) => overlap(each.dataset.pointer, pointer));
  found?.closest("details")?.setAttribute("open", "");
  found?.scrollIntoView({ block: "center" });
  found?.focus({ preventScroll: true });
}

function contents() {
  return nav({ class: "contents" }, SECTIONS.map(({ title, pointers }, index) => {
    const count = pointers.flatMap(notesWithin).filter((note) => note.grave).length;
    const badge = count ? span({ class: "badge grave" }, count) : marksIn(pointers).length > 0 && span({ class: "badge" }, say("Assumed"));
    return action([title, badge], () => document.getElementById(`section-${index}`).scrollIntoView());
  }));
}

function statusBar() {
  const [first, ...others] = faults();
  const more = others.length > 0 && span({ class: "badge grave" }, `+${others.length}`);
  const ready = marksOf(state.scenario).length ? say("No faults. Some values are still assumed.") : say("No faults.");
  const status = first ? [link(withPlace(first), () => reveal(first.pointer), { class: "plain alarm" }), more] : isChecked() ? ready : say("Checking…");
  return div(
    { class: "status-bar" },
    div({ id: "status", role: "status" }, status),
    action(say("Undo"), undo, { disabled: !state.earlier.length }),
    action(say("Find the best plan"), () => ask("optimize"), { class: "main", disabled: (isChecked() && Boolean(first)) || state.isAsking }),
  );
}

export function editor() {
  if (!state.scenario) return div({ class: "narrow" }, sources());
  const cards = SECTIONS.map(({ title, pointers, view }, index) =>
    section({ class: "card", id: `section-${index}`, "aria-label": title }, h2(title), assumptions(pointers), view()));
  return [div({ class: "editor" }, div({ class: "side" }, contents(), downloads()), div({ class: "cards" }, sources(), cards)), statusBar()];
}
