// One panel: what it shows, its health, and the means to work it.

import { Note, button, disclosure, html, setRemark } from "../dom.js";
import { isSameLayout } from "../payloads.js";
import { health, longCaption } from "../words.js";
import { chord } from "./activity.js";
import { contentForms, notifyForm, textForm } from "./compose.js";
import { Controls } from "./controls.js";
import { Block, Desk } from "./desk.js";
import { Display, drawnTopics } from "./display.js";
import { Keypad } from "./keypad.js";
import { NodeView } from "./node.js";
import { PagesView } from "./pages.js";
import { topicLists } from "./topics.js";
import { ValueView } from "./values.js";

/** @import { KeyEvent } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/** @import { Context } from "./sheet.js" */

export class PanelView {
  #health = html("span", { class: "badge" });
  #caption = new Note();
  #lastKey = html("span", { class: "last-key muted" });
  #display;
  #values;
  #controls;
  #keys;
  #keypad;
  #pages;
  #node;
  #inputs;
  #dismiss;

  /**
   * @param {Context} context
   * @param {PanelRecord} panel
   */
  constructor(context, panel) {
    const { address, layout, node } = panel;
    const facts = [...layout.models, ...layout.groups.map((group) => `group ${group}`)];
    this.panel = panel;
    this.layout = layout;
    this.desk = new Desk(context, { address, members: [panel] });
    this.#display = new Display(layout);
    this.#values = layout.values.map((held) => new ValueView(this.desk, held));
    this.#controls = new Controls(layout, this.desk);
    this.#keys = new Block(this.desk);
    this.#keypad = new Keypad(layout.keys, this.#keys);
    this.#pages = new PagesView(this.desk);
    this.#node = new NodeView(node, facts, context.connection);
    this.#inputs = html("fieldset", { "aria-label": "Controls" }, ...this.#offered());
    this.#dismiss = button("Dismiss this missing node", () => context.fleet.dismiss([node]));
    const topics = disclosure("Topics", () => topicLists(context.settings.prefix, address, layout));
    const title = html("div", { class: "title" }, html("h2", {}, address), this.#health);
    const under = html("div", { class: "under" }, this.#caption.element, this.#lastKey);
    this.element = html(
      "article",
      { class: "panel", "aria-label": address },
      html("header", {}, title, this.#display.element, under),
      html("div", { class: "body" }, this.#dismiss, this.#inputs, this.#node.element, topics),
    );
    this.element.addEventListener("click", context.redraw);
  }

  get exists() {
    return Boolean(this.panel.layout);
  }

  get isOutdated() {
    return !isSameLayout(this.layout, this.panel.layout);
  }

  /** Those that it needs. */
  get topics() {
    const paths = ["pages", ...this.layout.values.map(({ name }) => `value/${name}`)];
    return [...drawnTopics(this.panel), ...paths.map((path) => `${this.panel.address}/${path}`)];
  }

  draw() {
    const { panel } = this;
    const { presence } = panel.node;
    setRemark(this.#health, health(panel));
    this.#caption.say(longCaption(panel));
    this.#display.update(panel);
    this.desk.draw();
    for (const value of this.#values) value.update(panel);
    if (panel.state) this.#controls.update(panel.state);
    this.#pages.draw();
    this.#node.draw();
    this.#dismiss.hidden = presence !== "missing";
    // A daemon takes commands for a chip that is away, and a silent one may yet answer.
    this.#inputs.disabled = ["unknown", "offline", "missing"].includes(presence);
    if (this.#inputs.disabled) this.releaseKeys();
  }

  releaseKeys() {
    this.#keypad.release();
  }

  /** @param {KeyEvent} event */
  showKeyEvent(event) {
    this.#lastKey.replaceChildren(html("kbd", {}, chord(event)), ` ${event.type}`);
  }

  #offered() {
    /** @param {string} ability */
    const can = (ability) => this.layout.abilities.includes(ability);
    const { desk, layout } = this;
    const settings = this.#controls.blocks;
    const values = this.#values.map(({ element }) => element);
    return [
      can("display") && textForm(desk),
      values.length > 0 && disclosure("Values", () => values, true),
      can("simulate") && layout.keys.length > 0 &&
        disclosure("Simulated keys", () => [this.#keys.holding(this.#keypad.element)], true),
      settings.length > 0 && disclosure("Settings", () => settings),
      can("notify") && disclosure("Notification", () => [notifyForm(desk, can("flash"))]),
      can("display") && disclosure("Clock, countdown, bar", () => [contentForms(desk)]),
      can("page") && disclosure("Pages", () => this.#pages.parts),
    ].filter((part) => part !== false);
  }
}
