// Wording in the reader's language. The English text is the key to its translation, as in the reports.

const chinese = await (await fetch("assets/zh.json")).json();

export let language = localStorage.getItem("language") ?? (navigator.language.startsWith("zh") ? "zh" : "en");

export function say(text, values = {}) {
  return (language === "zh" ? chinese[text] : text).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** In Chinese, the usual words for a code or a band, if it has any. */
export function gloss(kind, name) {
  return language === "zh" ? chinese[`${kind}:${name}`] : undefined;
}

export function translatePage() {
  document.documentElement.lang = language === "zh" ? "zh-CN" : "en";
  document.getElementById("language").textContent = language === "zh" ? "English" : "中文";
  for (const element of document.querySelectorAll("[data-say]")) {
    element.textContent = say((element.dataset.say ||= element.textContent));
  }
}

export function switchLanguage() {
  localStorage.setItem("language", (language = language === "zh" ? "en" : "zh"));
  translatePage();
}
