// Draws a frame: its digits, characters or matrix, and its LEDs.

import { html, setChildren, setText } from "../dom.js";
import { describeFrame } from "../reading.js";
import { drawMatrix } from "./matrix.js";
import { drawSegments } from "./segments.js";

/** @import { Frame, Layout } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/** @typedef {Pick<Layout, "face" | "digits" | "colons">} Shape */
/** @typedef {{ element: SVGElement, light: (frame: Frame | null) => void }} Drawing */

const DIMMEST = 0.45;

/**
 * A reload that changes the face sends the layout and the frame apart, and the frame is what is
 * lit.
 * @param {Layout} layout
 * @param {Frame | null} frame
 * @returns {Shape}
 */
function shapeOf(layout, frame) {
  const { face, digits, colons } = frame && frame.face !== layout.face ? frame : layout;
  return { face, digits, colons };
}

/** @param {Shape} shape */
const draw = (shape) => (shape.face === "matrix" ? drawMatrix(shape) : drawSegments(shape));

/** @param {string} name */
function drawLed(name) {
  const state = html("span", { class: "unseen" });
  return { name, state, element: html("li", { class: "led" }, html("span", {}, name), state) };
}

/**
 * The topics that the panel's drawing needs.
 * @param {PanelRecord} panel
 */
export function drawnTopics({ address, layout }) {
  // Seven segments are read out from the frame itself.
  const kinds = layout.face === "seven" ? ["frame"] : ["showing", "frame"];
  return kinds.map((kind) => `${address}/${kind}`);
}

/** On a panel everything flashes together, whenever each part began. */
export function keepFlashingInStep() {
  document.addEventListener("animationstart", ({ target }) => {
    if (!(target instanceof Element)) return;
    for (const animation of target.getAnimations({ subtree: true })) animation.startTime = 0;
  });
}

export class Display {
  /** @type {Frame | null | undefined} */ #drawn;
  #layout;
  #shape;
  #drawing;
  #leds;
  #ledList;

  /** @param {Layout} layout */
  constructor(layout) {
    this.#layout = layout;
    this.#shape = shapeOf(layout, null);
    this.#drawing = draw(this.#shape);
    this.#leds = layout.leds.map(drawLed);
    this.#ledList = html("ul", { "aria-label": "LEDs" }, ...this.#leds.map((led) => led.element));
    this.element = html("div", { class: "display" });
    this.#arrange();
  }

  /** @param {PanelRecord} panel */
  update(panel) {
    const { frame, showing } = panel;
    const brightness = panel.state?.brightness ?? 100;
    this.element.classList.toggle("stale", !panel.isOnline || !panel.isCurrent("frame"));
    this.element.style.setProperty("--level", `${DIMMEST + ((1 - DIMMEST) * brightness) / 100}`);
    if (frame !== this.#drawn) this.#light(frame);
    const label = frame ? describeFrame(frame, this.#shape.digits, showing) : "Unknown";
    const { element } = this.#drawing;
    if (element.getAttribute("aria-label") !== label) element.setAttribute("aria-label", label);
  }

  #arrange() {
    setChildren(this.element, [
      ...(this.#shape.digits > 0 ? [this.#drawing.element] : []),
      ...(this.#leds.length > 0 ? [this.#ledList] : []),
    ]);
  }

  /** @param {Frame | null} frame */
  #light(frame) {
    const shape = shapeOf(this.#layout, frame);
    if (JSON.stringify(shape) !== JSON.stringify(this.#shape)) {
      this.#shape = shape;
      this.#drawing = draw(shape);
      this.#arrange();
    }
    this.#drawn = frame;
    this.#drawing.light(frame);
    for (const { name, state, element } of this.#leds) {
      element.dataset.state = frame?.leds.get(name) ?? "unknown";
      setText(state, `: ${element.dataset.state}`);
    }
  }
}
