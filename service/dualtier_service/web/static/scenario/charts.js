// Charts of the prices and the load in a scenario, so that a wrong column or unit is seen before it is planned on.

import { tags } from "../dom.js";
import { clock, mean } from "../values.js";
import { Component, h } from "../vendor/preact.js";
import { say } from "../words.js";
import { dayOf } from "./draft.js";
import { fields, unitOf } from "./fields.js";

const { canvas, div, figcaption, figure } = tags;

const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#f0e442"];
const MIST = "#dfe3e8";
const RECENT_DAYS = 14; // a class with no usual load of its own is given the mean of these
const PRICES = ["intra_spot_price", "inter_spot_price"];

export const colourOf = (index) => COLOURS[index % COLOURS.length];

const isNumbers = (list) => Array.isArray(list) && list.length > 0 && list.every((each) => typeof each === "number");
const isTable = (table) => Array.isArray(table) && table.length > 0 && table.every((day) => isNumbers(day) && day.length === table[0].length);
const byPeriod = (table) => table[0].map((_, period) => table.map((day) => day[period]));
const series = (name, values, shape, colour) => ({ name: String(name ?? ""), values, shape, colour, dash: [] });
const priceUnit = () => unitOf(fields["/market/intra_spot_price"]);

function times(scenario) {
  const { periods } = dayOf(scenario);
  return Array.from({ length: periods }, (_, period) => clock(period, periods));
}

const days = ({ market }) => market.dates ?? market.intra_spot_price.map((_, day) => String(day + 1));

/** Drawn by the reports' own script, and again only when what it shows has changed. */
class Drawing extends Component {
  shouldComponentUpdate = () => false;
  componentDidMount = () => drawCharts(this.base);
  componentWillUnmount = () => Chart.getChart(this.base.querySelector("canvas"))?.destroy();
  render = ({ title, chart }) => figure({ class: "small" }, figcaption(title), div(canvas({ role: "img", "aria-label": title, "data-chart": chart })));
}

function chart(title, labels, unit, lines) {
  const described = JSON.stringify({ labels, y_title: unit, series: lines, small: true });
  return lines.length > 0 && h(Drawing, { key: title + described, title, chart: described });
}

export function priceCharts(scenario) {
  const { market } = scenario;
  if (!isTable(market.intra_spot_price)) return [];
  const lines = (valuesOf) =>
    PRICES.filter((key) => isTable(market[key])).map((key, index) => series(fields[`/market/${key}`].label, valuesOf(market[key]), "line", colourOf(index)));
  const spread = byPeriod(market.intra_spot_price).map((prices) => {
    const sorted = prices.toSorted((one, other) => one - other);
    return [0.05, 0.95].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  });
  const usualRange = series(say("On 90% of days"), spread, "bars", MIST);
  return [
    chart(say("Mean price in each period"), times(scenario), priceUnit(), [...lines((table) => byPeriod(table).map(mean)), usualRange]),
    chart(say("Mean price on each day"), days(scenario), priceUnit(), lines((table) => table.map(mean))),
  ];
}

export function loadCharts(scenario) {
  const bars = (valuesOf) =>
    scenario.customers.map((each, index) => series(each.name, valuesOf(each), "bars", colourOf(index))).filter(({ values }) => isNumbers(values));
  const usual = ({ base_load, load_history }) => base_load ?? (isTable(load_history) && byPeriod(load_history.slice(-RECENT_DAYS)).map(mean));
  const daily = ({ load_history }) => isTable(load_history) && load_history.map((day) => mean(day) * day.length);
  return [
    chart(say("Usual load in each period"), times(scenario), say("MWh per period"), bars(usual)),
    isTable(scenario.market.intra_spot_price) && chart(say("Metered load on each day"), days(scenario), say("MWh a day"), bars(daily)),
  ];
}

export function bandChart(scenario, bands, names) {
  const table = scenario.market.intra_spot_price;
  if (!isTable(table)) return null;
  const prices = byPeriod(table).map(mean);
  const bars = names.map((name, index) => series(name, prices.map((price, period) => (bands[period] === name ? price : null)), "bars", colourOf(index)));
  return div({ class: "charts single" }, chart(say("Bands against the mean spot price"), times(scenario), priceUnit(), bars));
}
