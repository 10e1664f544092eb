// All that the page knows, in one object. The work in it is also kept in the browser, and survives a reload.
// IndexedDB keeps it, since a scenario can be larger than all of localStorage.

const work = {
  scenario: null,
  origin: null, // what was said as the scenario was read: { assumed, language, made }, `made` being how it began
  forms: {}, // by name: the files chosen, and the options that they are read with
  question: { kind: "optimize", name: "", options: {}, prices: {}, planId: "" },
  lastTariffs: {},
  bookId: null,
  bookDrafts: {}, // by the book's id, while it has edits that are not saved
  exported: null, // the book as it last went to Excel
  todaysRuns: {}, // by kind: { asked, bookId, id }, so that the same question is not run twice
};

export const state = {
  ...work,
  isSignedIn: undefined, // until that is known
  wasRefused: false,
  isKept: true, // whether the browser is keeping the work

  source: null, // the way of starting a scenario that is shown
  earlier: [], // the scenarios that Undo goes back to
  checked: null, // { scenario, notes, terms }, from the latest check
  prospects: null, // what the file of a quote came to
  isAsking: false,

  books: [],
  book: null, // the open one, as the service has it, without readings
  bookWords: null, // { version, document, labels }: the same, to edit
  bookRuns: [],
  bookTab: "customers",
  bookChange: null, // what the latest files or edits did to it
  today: {}, // by kind: { id, report } or { notes }
  offers: null,
  bookProspects: null,
  fills: {}, // by run and offer: { energy, price }

  jobs: [],
  cursor: null, // to more of them
  ticked: [], // the ids of the plans to compare
  deleting: null,
  outcome: null, // { job, notes, report, aversions }, of the run that is shown
  lastRun: null, // its address, to come back to

  sourceNotes: [],
  downloadNotes: [],
  questionNotes: [],
  bookNotes: [],
  bookWarnings: [], // about the file that it came from
  editNotes: [],
  historyNotes: [],
};

let database;

export function update(changes) {
  Object.assign(state, changes);
  dispatchEvent(new Event("state"));
  const kept = Object.keys(changes).filter((name) => name in work);
  if (!kept.length) return;
  transact((store) => kept.forEach((name) => store.put(state[name], name))).then(
    () => state.isKept || update({ isKept: true }),
    () => update({ isKept: false }),
  );
}

export async function restoreWork() {
  try {
    const opening = indexedDB.open(databaseName());
    opening.onupgradeneeded = () => opening.result.createObjectStore("work");
    database = await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror })).then(() => opening.result);
    const reads = await transact((store) => Object.keys(work).map((name) => [name, store.get(name)]));
    for (const [name, read] of reads) state[name] = read.result ?? work[name];
  } catch {
    update({ isKept: false });
  }
}

export const forgetWork = () => transact((store) => store.clear()).catch(() => {});

function transact(use) {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction("work", "readwrite");
    const answer = use(transaction.objectStore("work"));
    Object.assign(transaction, { oncomplete: () => resolve(answer), onabort: reject });
    transaction.commit?.(); // at once, in case the page is about to go
  });
}

/** One for each service and key, so that whoever signs in next is not shown this work. The key is not stored. */
function databaseName() {
  const key = sessionStorage.getItem("key") ?? "";
  const checksum = [...key].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) >>> 0, 0);
  return `dualtier ${location.pathname} ${checksum}`;
}
