// The address names what is shown: a view such as #history, a run by its id, two runs to compare, or id/N
// for the plan at a frontier's point.

const RUNS = /^#([0-9a-f-]{36})(?:,([0-9a-f-]{36})|\/(\d+))?$/;

export function shown() {
  const [, id, against, point] = location.hash.match(RUNS) ?? [];
  return id ? { view: "question", id, against, point } : { view: location.hash.slice(1) };
}

export const go = (hash) => (location.hash = hash);
