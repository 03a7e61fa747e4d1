// The latest key events and refusals, newest first.

import { byId, html } from "../dom.js";

/** @import { KeyEvent, Refusal } from "../payloads.js" */

const MAX_LINES = 100;
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

/** @param {KeyEvent} event */
export const chord = ({ held, key }) => [...held, key].join(" + ");

export class ActivityView {
  #list = byId("activity", HTMLOListElement);

  constructor() {
    const toggle = byId("activity-toggle", HTMLButtonElement);
    const drawer = byId("activity-drawer", HTMLElement);
    toggle.onclick = () => {
      drawer.hidden = !drawer.hidden;
      toggle.setAttribute("aria-expanded", `${!drawer.hidden}`);
    };
  }

  /**
   * @param {string} source
   * @param {KeyEvent} event
   */
  addKeyEvent(source, event) {
    this.#add(source, html("p", {}, html("kbd", {}, chord(event)), ` ${event.type}`));
  }

  /**
   * @param {string} source
   * @param {Refusal} refusal
   */
  addRefusal(source, { topic, cause }) {
    this.#add(source, html("p", { class: "refusal" }, cause, html("small", {}, topic)));
  }

  clear() {
    this.#list.replaceChildren();
  }

  /**
   * @param {string} source
   * @param {HTMLElement} body
   */
  #add(source, body) {
    const time = html("time", {}, TIME.format());
    this.#list.prepend(html("li", {}, body, html("bdi", {}, source), time));
    this.#list.children[MAX_LINES]?.remove();
  }
}
