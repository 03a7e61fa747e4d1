// The brightness slider. A finger that scrolls the page over it leaves it alone.

import { html, setText } from "../dom.js";
import { Block } from "./desk.js";

/** @import { Desk } from "./desk.js" */

export class BrightnessSlider {
  #input = html("input", { type: "range", min: 0, max: 100, step: 5, value: 100 });
  #level = html("span", { class: "level muted", "aria-hidden": "true" });
  /** Where it stands while nobody moves it. */
  #resting = 100;
  /** @type {"none" | "moving" | "scrolling"} */ #gesture = "none";
  #block;

  /** @param {Desk} desk */
  constructor(desk) {
    const label = html("label", { class: "check" }, "Brightness", this.#input);
    this.#block = new Block(desk);
    this.element = this.#block.holding(html("div", { class: "row setting" }, label, this.#level));
    this.#input.addEventListener("pointerdown", () => (this.#gesture = "moving"));
    this.#input.addEventListener("pointerup", () => this.#settleSoon());
    this.#input.addEventListener("keydown", () => (this.#gesture = "none"));
    // A browser moves the thumb to where a finger lands, before it knows what the finger is for.
    this.#input.addEventListener("pointercancel", () => {
      this.#gesture = "scrolling";
      this.#restore();
    });
    this.#input.addEventListener("input", () => this.#gesture === "scrolling" && this.#restore());
    this.#input.addEventListener("change", () => {
      if (this.#gesture === "scrolling") this.#restore();
      else this.#send();
    });
  }

  /** @param {number} brightness As the panel reports it, so a refusal moves the thumb back. */
  follow(brightness) {
    setText(this.#level, `${brightness}%`);
    if (this.#gesture === "moving" || this.#block.isWaiting) return;
    this.#resting = brightness;
    this.#restore();
  }

  /** The `change` comes after the pointer is up, or not at all. */
  #settleSoon() {
    setTimeout(() => (this.#gesture = "none"), 100);
  }

  #restore() {
    this.#input.valueAsNumber = this.#resting;
  }

  #send() {
    this.#resting = this.#input.valueAsNumber;
    this.#block.send("brightness", this.#input.value);
  }
}
