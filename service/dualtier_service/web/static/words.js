// The reader's language, and all that the service has worded in it: the catalogue and the fields' labels.

export const language = localStorage.getItem("language") ?? (navigator.language.startsWith("zh") ? "zh" : "en");
export const vocabulary = await (await fetch(`page/vocabulary?lang=${language}`)).json();

/** The English is the key to its translation. Call it outside template literals, which the extractor skips. */
export function say(text, values = {}) {
  const template = language === "en" ? text : vocabulary.catalogue[text];
  if (!template) console.error("No translation:", text);
  return (template ?? text).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export const listed = (items) => items.join(say(", "));
export const titled = (place, text) => say("{place}: {text}", { place, text });

export function switchLanguage() {
  localStorage.setItem("language", language === "zh" ? "en" : "zh");
  location.reload();
}
