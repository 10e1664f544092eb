// Starting the page, signing in, and switching its language.

import { byId, errorNote } from "./dom.js";
import { showOutcome } from "./outcome.js";
import { showTariffs } from "./question.js";
import { describeScenario, loadScenario } from "./scenario.js";
import { say, switchLanguage, translatePage } from "./words.js";

function showSignedIn(signedIn) {
  byId("sign-in").hidden = signedIn;
  document.querySelector("main").hidden = !signedIn;
  byId("sign-out").hidden = !signedIn || !sessionStorage.getItem("key");
}

async function start() {
  if ("needsKey" in document.body.dataset && !sessionStorage.getItem("key")) return showSignedIn(false);
  showSignedIn(true);
  await Promise.all([loadScenario(), showOutcome()]);
}

addEventListener("unauthorized", () => {
  if (sessionStorage.getItem("key")) byId("key-notes").replaceChildren(errorNote(say("This key is not known, or has been revoked.")));
  sessionStorage.removeItem("key");
  showSignedIn(false);
});
byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("key", encodeURI(byId("key").value.trim()));
  byId("key").value = "";
  byId("key-notes").replaceChildren();
  start();
});
byId("sign-out").addEventListener("click", () => {
  sessionStorage.removeItem("key");
  location.replace(location.pathname);
});
byId("language").addEventListener("click", () => {
  switchLanguage();
  describeScenario();
  showTariffs();
  if (byId("sign-in").hidden) showOutcome();
});

translatePage();
start();
