// A form's fields as a state of texts, and back. The attributes that fields may have:
//   data-when="FIELD A B"  It counts only while that field is A or B.
//   data-choice            It is set by a choice within the answer, and cleared by a new question.
//   data-keeps             A question that changes only such fields keeps those choices.
//   data-opening           Its value on a fresh page, where a link that leaves it out means another.
//   data-clears            The fields that no longer hold once it changes; data-replaces, once it is typed in.
//   data-file              It takes a chosen or dropped file.
//   data-option            Further names that the service's messages have for it.

import { linkable, textOf } from "./api.js";
import { element } from "./dom.js";

const defaults = new WeakMap();
const fields = (form) => [...form.querySelectorAll("[name]")];
// Not form.elements, which a field of that name hides.
export const named = (form, name) => form.querySelector(`[name="${name}"]`);
const valueOf = (field) => (field.type === "checkbox" && !field.checked ? "" : field.value.trim());

// The switch that a part of a form depends on, and the values for which it counts; nothing if it always does.
const condition = (part) => part.closest("[data-when]")?.dataset.when.split(" ") ?? [];

function applies(part, valueNamed) {
  const [name, ...values] = condition(part);
  return !name || values.includes(valueNamed(name));
}

export function set(field, value) {
  if (field.type === "checkbox") {
    field.checked = Boolean(value);
    return;
  }
  // A link may name what the list lacks. The service then says what it makes of it.
  if (field.options && ![...field.options].some((option) => option.value === value)) field.append(new Option(value, value));
  field.value = value;
}

function showWhatCounts(form) {
  for (const part of form.querySelectorAll("[data-when]")) part.hidden = !applies(part, (name) => named(form, name).value);
  for (const field of fields(form)) field.disabled = Boolean(field.closest("form [hidden]"));
}

// What the form says now. With `anew`, without the choices within the last answer.
export function stateOf(form, anew = false) {
  const counts = (field) => !field.disabled && !(anew && "choice" in field.dataset);
  for (const field of form.querySelectorAll("textarea")) field.value = linkable(field.value, "the pasted text");
  return Object.fromEntries(fields(form).map((field) => [field.name, counts(field) ? valueOf(field) : ""]));
}

// What the form asks when it is sent, after a state `before`.
export function question(form, before) {
  const now = stateOf(form);
  const changed = fields(form).filter((field) => now[field.name] !== (before[field.name] ?? ""));
  return changed.length && changed.every((field) => "keeps" in field.dataset) ? now : stateOf(form, true);
}

// What a link says. A switch that it leaves out takes the entry that is named like one of the link's fields.
export function stateFrom(form, given) {
  const implied = (field) => (form.querySelector(`[data-when^="${field.name} "]`) ? [...field.options].find(({ value }) => given.get(value))?.value : null);
  const state = Object.fromEntries(fields(form).map((field) => [field.name, (given.get(field.name) ?? implied(field) ?? defaults.get(field)).trim()]));
  for (const field of fields(form)) if (!applies(field, (name) => state[name])) delete state[field.name];
  return state;
}

export function queryOf(form, state) {
  const kept = fields(form).filter((field) => applies(field, (name) => state[name]) && (state[field.name] || defaults.get(field)));
  return new URLSearchParams(kept.map((field) => [field.name, state[field.name] ?? ""]));
}

// Folded fields that differ from a fresh page's are unfolded, so that nothing unseen shapes the answer.
export function fill(form, state, onlyChoices) {
  for (const field of fields(form)) {
    field.removeAttribute("aria-invalid");
    if (!(field.name in state) || (onlyChoices && !("choice" in field.dataset))) continue;
    set(field, state[field.name]);
    if (![defaults.get(field), field.dataset.opening].includes(state[field.name])) unfold(field);
  }
  showWhatCounts(form);
}

export function unfold(field) {
  field.closest("details")?.setAttribute("open", "");
}

function takeFiles(form, onFailure) {
  const take = async (field, file) => {
    if (!file) return;
    try {
      field.value = await textOf(file);
      field.dispatchEvent(new Event("input", { bubbles: true }));
      unfold(field);
      form.requestSubmit();
    } catch (error) {
      onFailure(error);
    }
  };
  const takers = [...form.querySelectorAll("[data-file]")];
  for (const field of takers) {
    const onchange = async ({ target }) => {
      await take(field, target.files[0]);
      target.value = "";
    };
    field.closest("label").after(element("label", { class: "wide", "data-when": field.closest("label").dataset.when },
      "Or drop the file on this page, or choose it", element("input", { type: "file", onchange })));
  }
  const current = (event) => takers.length && !form.closest("[hidden]") && event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => current(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!current(event)) return;
    event.preventDefault();
    const field = takers.find((each) => each === event.target) ?? takers.find((each) => !each.disabled) ?? takers[0];
    const [name, value] = condition(field);
    if (field.disabled) named(form, name).value = value;
    showWhatCounts(form);
    take(field, event.dataTransfer.files[0]);
  });
}

export function prepare(form, onFailure) {
  takeFiles(form, onFailure);
  for (const field of fields(form)) {
    defaults.set(field, valueOf(field));
    if (field.dataset.opening) set(field, field.dataset.opening);
  }
  showWhatCounts(form);
  const clear = (names) => names?.split(" ").forEach((name) => { named(form, name).value = ""; });
  form.addEventListener("input", ({ target }) => clear(target.dataset.replaces));
  form.addEventListener("invalid", ({ target }) => unfold(target), true);
  form.addEventListener("change", ({ target }) => {
    clear(target.dataset.clears);
    showWhatCounts(form);
    const complete = fields(form).every((field) => field.validity.valid);
    if (complete && target.matches("select, [type=checkbox], [type=month]")) form.requestSubmit();
  });
}
