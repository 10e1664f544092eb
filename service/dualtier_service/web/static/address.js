// The address names what is shown: a view such as #history, a run by its id, two runs to compare, or id/N
// for the plan at a frontier's point. A book's run follows its view, as in #trade/id.

const RUNS = /^#([0-9a-f-]{36})(?:,([0-9a-f-]{36})|\/(\d+))?$/;

export function shown() {
  const [, id, against, point] = location.hash.match(RUNS) ?? [];
  if (id) return { view: "question", id, against, point };
  const [view, run] = location.hash.slice(1).split("/");
  return { view, id: RUNS.test(`#${run}`) ? run : undefined };
}

export const go = (hash) => (location.hash = hash);
