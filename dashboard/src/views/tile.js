// One panel on the wall. It has digits only while it is in sight, which keeps a large wall light.

import { buildsOf } from "../builds.js";
import { html, setRemark, setText } from "../dom.js";
import { shortCaption } from "../words.js";
import { Display } from "./display.js";

/** @import { PanelRecord } from "../records.js" */

const MOST_DIGITS_IN_A_CELL = 8;
const MOST_DIGITS_IN_TWO_CELLS = 32;

export class Tile {
  /** @type {Display | null} */ #display = null;
  #glass = html("div", { class: "glass" });
  #caption = html("span", { class: "caption" });
  #build = html("span", { class: "build" });

  /** @param {PanelRecord} panel */
  constructor(panel) {
    this.panel = panel;
    this.layout = panel.layout;
    this.element = html(
      "button",
      { type: "button", class: "tile", value: panel.address, "aria-haspopup": "dialog" },
      html("bdi", { class: "name" }, panel.address),
      this.#glass,
      html("span", { class: "foot" }, this.#caption, this.#build),
    );
    this.element.classList.toggle("wide", this.layout.digits > MOST_DIGITS_IN_A_CELL);
    this.element.classList.toggle("tall", this.layout.digits > MOST_DIGITS_IN_TWO_CELLS);
  }

  /** @param {boolean} inSight */
  setInSight(inSight) {
    if (inSight === Boolean(this.#display)) return;
    this.#display = inSight ? new Display(this.layout) : null;
    this.#glass.replaceChildren(this.#display?.element ?? "");
    this.#display?.update(this.panel);
  }

  update() {
    setRemark(this.#caption, shortCaption(this.panel));
    this.#display?.update(this.panel);
  }

  /** @param {Set<string>} unusual */
  markBuild(unusual) {
    const [version, config] = buildsOf(this.panel.node);
    const mark = unusual.has(config) ? "other config" : "";
    setText(this.#build, unusual.has(version) ? `v${this.panel.node.info?.version}` : mark);
  }
}
