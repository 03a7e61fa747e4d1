// The forms that send content.

import { button, html, onSubmit } from "../dom.js";

/** @import { Remote } from "../remote.js" */

/** @param {string} label */
function textInput(label) {
  return html("input", {
    "aria-label": label,
    placeholder: label,
    autocomplete: "off",
    autocapitalize: "none",
    enterkeyhint: "send",
  });
}

/**
 * @param {string} label
 * @param {number} value
 * @param {import("../dom.js").Attributes} limits
 */
function numberField(label, value, limits) {
  const input = html("input", { type: "number", value, step: "any", required: "", ...limits });
  return { input, element: html("label", { class: "check" }, label, input) };
}

/**
 * @param {HTMLElement} field
 * @param {string} label The button's.
 * @param {() => void} send
 */
function oneLineForm(field, label, send) {
  return onSubmit(html("form", { class: "row spread" }, field, html("button", {}, label)), send);
}

/**
 * A clock, a countdown and a bar, each in place of the text.
 * @param {Remote} remote
 */
export function contentForms(remote) {
  const send = (/** @type {object} */ content) => remote.send("", JSON.stringify(content));
  const seconds = html("input", { type: "checkbox" });
  const minutes = numberField("Minutes", 5, { min: 0 });
  const percent = numberField("Percent", 50, { min: 0, max: 100 });
  return [
    oneLineForm(html("label", { class: "check" }, seconds, "With seconds"), "Show the clock", () =>
      send({ clock: seconds.checked ? "%H:%M:%S" : true }),
    ),
    oneLineForm(minutes.element, "Count down", () =>
      send({ countdown: Math.round(minutes.input.valueAsNumber * 60) }),
    ),
    oneLineForm(percent.element, "Show a bar", () => send({ bar: percent.input.valueAsNumber })),
  ];
}

/**
 * @param {Remote} remote
 * @param {string[]} pages Those to offer a button for.
 */
export function turnButtons(remote, pages) {
  const turn = (/** @type {string} */ label, to = label) =>
    button(label, () => remote.send("turn", to));
  const named = pages.length > 0 ? ["main", ...pages].map((page) => turn(page)) : [];
  const buttons = [turn("Previous", "previous"), turn("Next", "next"), ...named];
  return html("div", { class: "row wrap", role: "group", "aria-label": "Turn to" }, ...buttons);
}

/** @param {Remote} remote */
export function pageForm(remote) {
  const name = textInput("Page name");
  const text = textInput("Page text");
  const seconds = numberField("Seconds a turn", 5, { min: 0.05 });
  name.required = text.required = true;
  name.pattern = "[A-Za-z0-9_\\-]{1,64}";
  name.title = "Up to 64 letters, digits, _ or -";
  const remove = button("Delete page", () => {
    if (name.reportValidity()) remote.send(`page/${name.value}`, "");
  });
  const form = html(
    "form",
    {},
    html("div", { class: "row" }, name, text),
    html("div", { class: "row" }, seconds.element),
    html("div", { class: "row setting" }, html("button", {}, "Set page"), remove),
  );
  return onSubmit(form, () => {
    const page = { text: text.value, duration: seconds.input.valueAsNumber };
    remote.send(`page/${name.value}`, JSON.stringify(page));
  });
}

/** @param {Remote} remote */
export function textForm(remote) {
  const text = textInput("Text or number");
  const form = html("form", { class: "row" }, text, html("button", { class: "primary" }, "Show"));
  return onSubmit(form, () => remote.send("display", text.value));
}

/**
 * @param {Remote} remote
 * @param {boolean} canFlash
 */
export function notifyForm(remote, canFlash) {
  const text = textInput("Notification text");
  const seconds = numberField("Seconds", 5, { min: 0 });
  const flash = html("input", { type: "checkbox" });
  const dismiss = button("Dismiss", () => remote.send("notify", ""));
  text.required = true;
  const form = html(
    "form",
    {},
    html("div", { class: "row" }, text),
    html(
      "div",
      { class: "row spread" },
      seconds.element,
      canFlash ? html("label", { class: "check" }, flash, "Flashing") : "",
    ),
    html("div", { class: "row setting" }, html("button", {}, "Notify"), dismiss),
  );
  return onSubmit(form, () => {
    const notification = { text: text.value, duration: seconds.input.valueAsNumber };
    remote.send("notify", JSON.stringify({ ...notification, flash: flash.checked || undefined }));
  });
}
