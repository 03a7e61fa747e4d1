// The forms that send content.

import { button, html, onSubmit } from "../dom.js";

/** @import { Block, Desk } from "./desk.js" */

const MAIN = { page: "main" };
// Past what a panel takes, so that it says so, and within the payloads that it quotes.
const LONGEST_TEXT = 1000;

/** @param {string} label */
export function textInput(label) {
  return html("input", {
    "aria-label": label,
    placeholder: label,
    maxlength: LONGEST_TEXT,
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
 * What was typed, to be read as the Show button's is. An older daemon takes it only as a text.
 * @param {Block} block
 * @param {HTMLInputElement} input
 */
const typed = (block, input) => ({ [block.isRecent ? "display" : "text"]: input.value });

/** @param {Desk} desk */
export const textForm = (desk) =>
  desk.block((block) => {
    const text = textInput("Text or number");
    const form = html("form", { class: "row" }, text, html("button", { class: "primary" }, "Show"));
    return [onSubmit(form, () => block.send("display", text.value, text.value ? MAIN : undefined))];
  });

/**
 * A clock, a countdown and a bar, each in place of the text.
 * @param {Desk} desk
 */
export const contentForms = (desk) =>
  desk.block((block) => {
    const send = (/** @type {object} */ content) => block.send("", JSON.stringify(content), MAIN);
    const seconds = html("input", { type: "checkbox" });
    const minutes = numberField("Minutes", 5, { min: 0 });
    const percent = numberField("Percent", 50, { min: 0, max: 100 });
    const withSeconds = html("label", { class: "check" }, seconds, "With seconds");
    return [
      oneLineForm(withSeconds, "Show the clock", () =>
        send({ clock: seconds.checked ? "%H:%M:%S" : true }),
      ),
      oneLineForm(minutes.element, "Count down", () =>
        send({ countdown: Math.round(minutes.input.valueAsNumber * 60) }),
      ),
      oneLineForm(percent.element, "Show a bar", () => send({ bar: percent.input.valueAsNumber })),
    ];
  });

/** @param {Desk} desk */
export const pageForm = (desk) =>
  desk.block((block) => {
    const name = textInput("Page name");
    const text = textInput("Page text");
    const seconds = numberField("Seconds a turn", 5, { min: 0.05 });
    name.required = text.required = true;
    name.pattern = "[A-Za-z0-9_\\-]{1,64}";
    name.title = "Up to 64 letters, digits, _ or -";
    const form = html(
      "form",
      {},
      html("div", { class: "row" }, name, text),
      html("div", { class: "row spread" }, seconds.element, html("button", {}, "Set page")),
    );
    const send = () => {
      const page = { ...typed(block, text), duration: seconds.input.valueAsNumber };
      block.send(`page/${name.value}`, JSON.stringify(page), { page: name.value });
    };
    return [onSubmit(form, send)];
  });

/**
 * @param {Desk} desk
 * @param {boolean} canFlash
 */
export const notifyForm = (desk, canFlash) =>
  desk.block((block) => {
    const text = textInput("Notification text");
    const seconds = numberField("Seconds", 5, { min: 0 });
    const flash = html("input", { type: "checkbox" });
    const flashing = canFlash ? html("label", { class: "check" }, flash, "Flashing") : "";
    const dismiss = button("Dismiss", () => block.send("notify", ""));
    text.required = true;
    const form = html(
      "form",
      {},
      html("div", { class: "row" }, text),
      html("div", { class: "row spread" }, seconds.element, flashing),
      html("div", { class: "row setting" }, html("button", {}, "Notify"), dismiss),
    );
    const send = () => {
      const manner = { duration: seconds.input.valueAsNumber, flash: flash.checked || undefined };
      block.send("notify", JSON.stringify({ ...typed(block, text), ...manner }), "notification");
    };
    return [onSubmit(form, send)];
  });
