// A value that people change: a number, a choice, a timer or a device's set-point.

import { button, html, onSubmit, setText } from "../dom.js";
import { remark } from "../words.js";
import { textInput } from "./compose.js";
import { Block } from "./desk.js";

/** @import { Held, Value } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/** @import { Desk } from "./desk.js" */

/** @param {number} seconds */
function asTime(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pair = (/** @type {number} */ part) => `${part}`.padStart(2, "0");
  return `${hours > 0 ? `${hours}:${pair(minutes)}` : minutes}:${pair(seconds % 60)}`;
}

/**
 * A running timer is not sent as it ticks, so it is worked out by this device's clock.
 * @param {Value} timer
 */
function secondsOf({ value, zeroAt, countsDown }) {
  if (zeroAt === null) return Math.round(Number(value));
  const ahead = (zeroAt - Date.now()) / 1000;
  return Math.max(0, countsDown ? Math.ceil(ahead) : Math.floor(-ahead));
}

/**
 * @param {Held} held
 * @param {Value | null | undefined} state
 */
function reading({ countsTime }, state) {
  if (!state || state.value === null) return "----";
  const isTime = countsTime && typeof state.value === "number";
  return isTime ? asTime(secondsOf(state)) : `${state.value}`;
}

export class ValueView {
  #reading = html("output", { "aria-live": "off" });
  #options;
  #held;
  #block;

  /**
   * @param {Desk} desk
   * @param {Held} held
   */
  constructor(desk, held) {
    this.#held = held;
    this.#block = new Block(desk);
    this.#options = held.options.map((option) => this.#sender(option, option));
    const title = html("div", { class: "row value" }, html("bdi", {}, held.name), this.#reading);
    const choices = html("div", { class: "row wrap" }, ...this.#options);
    /** @type {HTMLElement[]} */
    const rows = held.options.length > 0 ? [choices] : [this.#setter()];
    if (held.countsTime) {
      const buttons = ["Start", "Stop", "Reset"].map((to) => this.#sender(to, to.toLowerCase()));
      rows.push(html("div", { class: "row setting" }, ...buttons));
    }
    this.element = this.#block.holding(title, ...rows);
    this.element.setAttribute("role", "group");
    this.element.ariaLabel = `Value ${held.name}`;
  }

  /** @param {PanelRecord} panel */
  update(panel) {
    const path = `value/${this.#held.name}`;
    // What a node that has gone left behind may be stale, and its timer may not be running.
    const state = panel.isCurrent(path) ? panel.values.get(this.#held.name) : null;
    setText(this.#reading, reading(this.#held, state));
    for (const choice of this.#options) {
      choice.ariaPressed = `${choice.textContent === state?.value}`;
    }
    if (panel.isUnreadable(path)) this.#block.rest(remark("This login cannot read it.", "bad"));
    else if (state && state.wanted !== null) {
      this.#block.rest(remark(`Waiting for the device to confirm ${state.wanted}.`, "unsure"));
    } else this.#block.rest(remark(state?.isRunning ? "Running" : ""));
  }

  /**
   * @param {string} label
   * @param {string} payload
   */
  #sender(label, payload) {
    return button(label, () => this.#block.send(`value/${this.#held.name}`, payload));
  }

  #setter() {
    const input = textInput(this.#held.countsTime ? "Time, as 1:30" : "New value");
    const steps = [this.#sender("Down", "down"), this.#sender("Up", "up")];
    input.required = true;
    const form = html("form", { class: "row" }, ...steps, input, html("button", {}, "Set"));
    return onSubmit(form, () => this.#block.send(`value/${this.#held.name}`, input.value));
  }
}
