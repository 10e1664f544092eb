// Between the periods of a day and ranges of clock time.

import { clock } from "./values.js";
import { say } from "./words.js";

const RANGE = /(\d\d?)(?::(\d\d))?[时点]?\s*[-~–—至到]+\s*(?:次日)?(\d\d?)(?::(\d\d))?[时点]?/g;

/** The hours in which `bands`, which has an entry for each period, has that name. */
export function hoursOf(bands, name) {
  const starts = [...bands.keys()].filter((period) => bands[period] === name && bands[period - 1] !== name);
  const endOf = (start) => [...bands, null].findIndex((band, period) => period > start && band !== name);
  return starts.map((start) => `${clock(start, bands.length)}-${clock(endOf(start), bands.length)}`).join(", ");
}

/** The periods in "8-11, 22:00-06:00", or null if that is not what the text is, or a time cuts a period. */
export function periodsIn(text, periods) {
  const typed = text.normalize("NFKC");
  if (/[^\s,;、]/.test(typed.replace(RANGE, ""))) return null;
  const found = new Set();
  for (const [, ...parts] of typed.matchAll(RANGE)) {
    const [start, end] = [0, 2].map((at) => ((parts[at] * 60 + +(parts[at + 1] ?? 0)) * periods) / 1440);
    const isSound = (edge) => Number.isInteger(edge) && edge <= periods;
    if (!isSound(start) || !isSound(end) || start === end || parts[1] >= 60 || parts[3] >= 60) return null;
    for (let period = start; period < (end > start ? end : end + periods); period++) found.add(period % periods);
  }
  return found;
}

export const unreadableHours = (hours, periods) =>
  say("“{hours}” cannot be read as hours. Write them as 08:00-11:00, 18:00-21:00, in steps of {minutes} minutes.", { hours, minutes: 1440 / periods });
