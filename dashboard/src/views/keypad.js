// The keys of a simulated panel. Each is down for as long as a pointer, Space or Enter holds it.
// The keypad is one tab stop, and the arrow keys move within it.

import { html } from "../dom.js";

/** @import { Block } from "./desk.js" */

// A touchpad's tap takes no time, and a chip would miss it between two scans or polls.
const SHORTEST_HOLD_MS = 80;
// The daemon lets go 2 s after the last `hold`, so no key stays down when the page has gone.
const RENEW_MS = 500;
// A finger that has not begun to scroll by then means to hold the key.
const FINGER_REST_MS = 300;
const PRESSING_KEYS = [" ", "Enter"];

/** @typedef {"press" | "renew" | "up" | "tap"} Motion */

class Key {
  /** @type {number | null} */ #downSince = null;
  #resting = 0;
  #renewing = 0;
  #lifting = 0;
  #move;

  /**
   * @param {string} name
   * @param {(motion: Motion) => void} move
   */
  constructor(name, move) {
    this.#move = move;
    this.element = html("button", { type: "button", tabindex: -1 }, name);
    this.#followPointer();
    this.#followKeyboard();
  }

  release() {
    clearTimeout(this.#resting);
    clearInterval(this.#renewing);
    clearTimeout(this.#lifting);
    this.#resting = 0;
    if (this.#downSince === null) return;
    this.#downSince = null;
    this.element.classList.remove("down");
    this.#move("up");
  }

  #press() {
    this.release();
    this.#downSince = performance.now();
    this.element.classList.add("down");
    this.#move("press");
    this.#renewing = window.setInterval(() => this.#move("renew"), RENEW_MS);
  }

  #lift() {
    if (this.#resting) this.#press();
    if (this.#downSince === null) return;
    clearTimeout(this.#lifting);
    const remaining = this.#downSince + SHORTEST_HOLD_MS - performance.now();
    this.#lifting = window.setTimeout(() => this.release(), remaining);
  }

  #followPointer() {
    this.element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.element.setPointerCapture(event.pointerId);
      this.release();
      if (event.pointerType === "mouse") this.#press();
      else this.#resting = window.setTimeout(() => this.#press(), FINGER_REST_MS);
    });
    this.element.addEventListener("pointercancel", () => this.release());
    this.element.addEventListener("lostpointercapture", () => this.#lift());
    this.element.addEventListener("pointerup", () => this.#lift());
    // A long touch would open a menu.
    this.element.addEventListener("contextmenu", (event) => event.preventDefault());
    // Screen readers and voice control click with no pointer or key.
    this.element.addEventListener("click", (event) => {
      if (event.detail === 0 && this.#downSince === null) this.#move("tap");
    });
  }

  #followKeyboard() {
    let held = false;
    this.element.addEventListener("keydown", (event) => {
      if (!PRESSING_KEYS.includes(event.key)) return;
      event.preventDefault();
      held = true;
      if (!event.repeat) this.#press();
    });
    const letGo = () => {
      if (held) this.#lift();
      held = false;
    };
    this.element.addEventListener("keyup", (event) => {
      if (!PRESSING_KEYS.includes(event.key)) return;
      event.preventDefault();
      letGo();
    });
    this.element.addEventListener("blur", letGo);
  }
}

export class Keypad {
  #keys;

  /**
   * @param {string[]} names
   * @param {Block} block
   */
  constructor(names, block) {
    /** @type {(name: string, motion: Motion) => void} */
    const move = (name, motion) => {
      const hold = block.isRecent ? "hold" : "down";
      const payload = motion === "press" || motion === "renew" ? hold : motion;
      if (motion === "press" || motion === "tap") block.send(`simulate/${name}`, payload);
      else block.sendUnwatched(`simulate/${name}`, payload);
    };
    this.#keys = names.map((name) => new Key(name, (motion) => move(name, motion)));
    const buttons = this.#keys.map((key) => key.element);
    const attributes = { class: "keypad", role: "toolbar", "aria-label": "Simulated keys" };
    this.element = html("div", attributes, ...buttons);
    this.element.addEventListener("keydown", (event) => moveFocus(buttons, event));
    this.element.addEventListener("focusin", ({ target }) => {
      for (const button of buttons) button.tabIndex = button === target ? 0 : -1;
    });
    buttons[0]?.setAttribute("tabindex", "0");
  }

  release() {
    for (const key of this.#keys) key.release();
  }
}

/**
 * The nearest button in the row above or below.
 * @param {HTMLElement[]} candidates Those before or after it, nearest first.
 * @param {HTMLElement} from
 */
function inNextRow(candidates, from) {
  const top = candidates.find((button) => button.offsetTop !== from.offsetTop)?.offsetTop;
  /** @param {HTMLElement} button */
  const distance = (button) => Math.abs(button.offsetLeft - from.offsetLeft);
  const row = candidates.filter((button) => button.offsetTop === top);
  return row.sort((a, b) => distance(a) - distance(b)).at(0);
}

/**
 * @param {HTMLElement[]} buttons
 * @param {KeyboardEvent} event
 */
function moveFocus(buttons, event) {
  const index = buttons.findIndex((button) => button === event.target);
  const [before, after] = [buttons.slice(0, index).reverse(), buttons.slice(index + 1)];
  const targets = new Map([
    ["ArrowLeft", before.at(0)],
    ["ArrowRight", after.at(0)],
    ["ArrowUp", inNextRow(before, buttons[index])],
    ["ArrowDown", inNextRow(after, buttons[index])],
    ["Home", before.at(-1)],
    ["End", after.at(-1)],
  ]);
  if (!targets.has(event.key)) return;
  event.preventDefault();
  targets.get(event.key)?.focus();
}
