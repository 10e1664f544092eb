// What files or edits did to the book, in sentences.

import { tags } from "../dom.js";
import { state } from "../state.js";
import { listed, say, titled, vocabulary } from "../words.js";

const labels = vocabulary.book_labels;
const MOST_NAMED = 5;

export function some(names) {
  if (names.length <= MOST_NAMED) return listed(names);
  return say("{names} and others, {count} in all", { names: listed(names.slice(0, MOST_NAMED)), count: names.length });
}

function days(dates) {
  if (dates.length < 3) return listed(dates);
  return say("{count} days, from {first} to {last}", { count: dates.length, first: dates[0], last: dates.at(-1) });
}

function described(parts) {
  const meters = Object.keys(parts.meters).sort();
  const whose = say("{days}, for customers {customers}", { days: days(meters), customers: some(parts.metered) });
  return [
    ...["real_time_price", "day_ahead_price", "declared"].map((key) => [labels[key], days(parts[key])]),
    [labels.meter, meters.length && whose],
    ...["customers", "trades"].map((key) => [labels[key], some(parts[key])]),
  ]
    .filter(([, text]) => text)
    .map(([label, text]) => `${label} ${text}`)
    .concat(parts.fields.map((key) => labels[key] ?? key));
}

export function latestChange() {
  const change = state.bookChange;
  if (!change) return null;
  const titles = { added: say("Added"), corrected: say("Corrected"), removed: say("Removed") };
  const lines = Object.entries(titles).flatMap(([key, title]) =>
    described(change[key]).map((each) => titled(title, each)),
  );
  const items = change.changed ? lines : [say("The book already had all of this, so nothing changed.")];
  return tags.ul(
    { class: "change", role: "status" },
    items.map((line) => tags.li(line)),
  );
}
