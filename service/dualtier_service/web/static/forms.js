// Forms of files, with the options that settle the service's doubts about them.
// A form is kept in `state.forms` as { files, options, choices, notes, language }, so a file is chosen only once.

import { post } from "./api.js";
import { action, choose, labelled, tags } from "./dom.js";
import { fromProblem, fromWarning, noteList, withPlace } from "./notes.js";
import { keysOf } from "./pointers.js";
import { state, update } from "./state.js";
import { TextBox } from "./textbox.js";
import { h } from "./vendor/preact.js";
import { language, listed, say, titled, vocabulary } from "./words.js";

const { details, div, input, label, span, summary } = tags;

const BLANK = { files: {}, options: {}, choices: {}, notes: [] };

/** A browser's own button speaks the browser's language, so this one lies over it. It takes a dropped file too. */
export function filePicker(title, chosen, onFile, properties) {
  const onChange = async ({ target }) => {
    if (!target.files.length) return;
    const copy = async (file) => new File([await file.arrayBuffer()], file.name); // which stays readable when Excel saves again
    const copies = await Promise.all([...target.files].map(copy));
    target.value = ""; // so that the same file can be chosen again
    onFile(target.multiple ? copies : copies[0]);
  };
  const name = span({ class: chosen ? "chosen" : "" }, chosen ? listed([chosen].flat().map((file) => file.name)) : say("Choose a file, or drop it here"));
  return label({ class: "picker" }, tags.b(title), name, input({ type: "file", title: "", "aria-label": title, onChange, ...properties }));
}

/**
 * The service names options and their values as a program gives them: `by`, or in Chinese also start（起点）.
 * Here they have labels. What stands in quotes is from the file and stays, unless it is a word that the option offers.
 */
function inTheFormsWords(note) {
  const options = vocabulary.file_options;
  const titles = new Map(Object.entries(options).flatMap(([key, { label, choices }]) => [[key, label], ...Object.entries(choices)]));
  const offered = new Map(Object.values(options).flatMap((option) => Object.entries(option.titles)).filter(([word]) => note.choices?.includes(word)));
  const reworded = (written, quoted, marked, glossed) => {
    const title = offered.get(quoted) ?? titles.get(marked ?? glossed);
    return title ? `“${title}”` : written;
  };
  return { ...note, text: note.text.replace(/"((?:[^"\\]|\\.)*)"|`(\w+)`|([a-z]+)（[^）]*）/g, reworded) };
}

export class FileForm {
  #turn = 0;

  /**
   * `parts` are its files, as { name, prefix, title, isOptional, multiple, leading, fills }. The `leading` options
   * always show, and `fills` is the part of a scenario that warnings about the file point at.
   */
  constructor(name, parts, onChange) {
    Object.assign(this, { name, parts, onChange });
  }

  get kept() {
    const kept = state.forms[this.name] ?? BLANK;
    return kept.language === language ? kept : { ...kept, notes: [], language };
  }

  get isComplete() {
    return this.parts.every(({ name, isOptional }) => isOptional || this.kept.files[name]);
  }

  keep(changes) {
    update({ forms: { ...state.forms, [this.name]: { ...this.kept, ...changes } } });
  }

  /** The service's answer, or null if it refused or the form has changed since. */
  async submit(path, more = {}) {
    const turn = ++this.#turn;
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...this.kept.files, ...this.kept.options, ...more })) {
      for (const each of [value].flat()) if (each) body.append(name, each);
    }
    this.isBusy = true;
    this.keep({ notes: [] });
    const { answer = null, notes } = await post(path, body).then(
      (answer) => ({ answer, notes: (answer.warnings ?? []).map(fromWarning) }),
      (problem) => ({ notes: fromProblem(problem) }),
    );
    if (turn !== this.#turn) return null;
    this.isBusy = false;
    this.keep({ notes: notes.map(inTheFormsWords), choices: { ...this.kept.choices, ...Object.fromEntries(notes.flatMap((note) => this.choicesIn(note))) } });
    return answer;
  }

  choicesIn(note) {
    return note.choices?.length ? [[this.fieldOf(note), note.choices]] : [];
  }

  /** The name of the form's field that a note is about. */
  fieldOf(note) {
    const part = this.parts.find(({ name, fills = name }) => [name, fills].includes(keysOf(note.pointer)[0]));
    if (!note.option) return part?.name ?? keysOf(note.pointer)[0];
    return Object.hasOwn(vocabulary.file_options, note.option) ? (part ?? this.parts[0]).prefix + note.option : note.option;
  }

  set(name, value) {
    this.keep({ options: { ...this.kept.options, [name]: value } });
    this.onChange();
  }

  /** What settled a doubt about one file must not be applied to the next. What was typed before any file stays. */
  attach(part, file) {
    const stale = this.kept.files[part.name] ? this.fieldsOf(part).map(({ name }) => name) : [];
    const others = (record) => Object.fromEntries(Object.entries(record).filter(([name]) => !stale.includes(name)));
    this.#turn++;
    this.isBusy = false;
    this.keep({ files: { ...this.kept.files, [part.name]: file }, options: others(this.kept.options), choices: others(this.kept.choices), notes: [] });
    this.onChange();
  }

  fieldsOf({ prefix }) {
    return Object.entries(vocabulary.file_options).map(([key, option]) => ({ ...option, key, name: prefix + key }));
  }

  notesOn(name) {
    return this.kept.notes.filter((note) => this.fieldOf(note) === name);
  }

  /** A list to pick from where the choices are known, and otherwise a box. */
  option({ name, label: title, choices: known = {}, titles = {}, repeats }, whose) {
    const offered = this.kept.choices[name]?.map((choice) => [choice, known[choice] ?? titles[choice] ?? choice]) ?? Object.entries(known);
    const given = [this.kept.options[name] ?? []].flat().filter(Boolean);
    const isAsked = this.notesOn(name).length > 0;
    const values = !given.length || (repeats && isAsked) ? [...given, ""] : given;
    const controls = values.map((value, index) => {
      const onChange = (text) => this.set(name, values.with(index, text.trim()));
      const properties = { name, "aria-label": whose ? titled(whose, title) : title, "aria-invalid": this.notesOn(name).some((note) => note.grave) };
      if (!offered.length) return h(TextBox, { text: value, onText: onChange, placeholder: say("Automatic"), ...properties });
      const own = value && !offered.some(([choice]) => String(choice) === value) ? [[value, value]] : [];
      return choose([["", say("Automatic")], ...own, ...offered], value, onChange, properties);
    });
    return div({ key: name }, labelled(title, controls), noteList(this.notesOn(name)));
  }

  part(part) {
    const { name, title, multiple, leading = [] } = part;
    const file = this.kept.files[name];
    const isInPlay = (field) => leading.includes(field.key) || this.notesOn(field.name).length || this.kept.choices[field.name] || [this.kept.options[field.name]].flat().some(Boolean);
    const fields = this.fieldsOf(part).sort((one, other) => leading.includes(other.key) - leading.includes(one.key));
    const others = fields.filter((field) => !isInPlay(field));
    return div(
      { class: "file", key: name },
      filePicker(title, file, (chosen) => this.attach(part, chosen), { name, multiple }),
      file && action("×", () => this.attach(part, undefined), { class: "remove", title: say("Remove"), "aria-label": titled(title, say("Remove")) }),
      noteList(this.notesOn(name)),
      fields.filter(isInPlay).map((field) => this.option(field, title)),
      file && others.length > 0 && details(summary(say("How to read this file")), div({ class: "pairs" }, others.map((field) => this.option(field, title)))),
    );
  }

  /** `own` are the form's fields that belong to no file. */
  view(own = []) {
    const names = [...this.parts, ...own, ...this.parts.flatMap((part) => this.fieldsOf(part))].map(({ name }) => name);
    const files = (parts) => div({ class: "files" }, parts.map((part) => this.part(part)));
    const optional = this.parts.filter(({ isOptional }) => isOptional);
    const isInUse = optional.some(({ name }) => this.kept.files[name]) || undefined;
    return [
      files(this.parts.filter(({ isOptional }) => !isOptional)),
      optional.length > 0 && details({ open: isInUse }, summary(say("Further files, if you have them")), files(optional)),
      own.length > 0 && div({ class: "fields" }, own.map((field) => this.option(field))),
      this.isBusy && tags.p({ class: "hint busy", role: "status" }, say("Reading…")),
      noteList(this.kept.notes.filter((note) => !names.includes(this.fieldOf(note))), withPlace),
    ];
  }
}
