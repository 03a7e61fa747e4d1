// Commands to every panel of a group.

import { disclosure, html, setRemark } from "../dom.js";
import { NATURAL_ORDER } from "../filter.js";
import { remark } from "../words.js";
import { contentForms, notifyForm, textForm } from "./compose.js";
import { groupControls } from "./controls.js";
import { Desk } from "./desk.js";
import { PagesView } from "./pages.js";
import { groupTopicList } from "./topics.js";

/** @import { Context } from "./sheet.js" */

/** @param {Desk} desk */
const abilitiesOf = ({ target }) => [
  ...new Set(target.members.flatMap(({ layout }) => layout.abilities)),
];

export class GroupView {
  #count = html("span", { class: "badge" });
  #abilities;
  #fleet;
  #pages;
  #inputs;

  /**
   * @param {Context} context
   * @param {string} name
   */
  constructor(context, name) {
    const { fleet, settings } = context;
    const desk = new Desk(context, {
      address: `group/${name}`,
      get members() {
        const panels = fleet.described.flatMap((node) => node.panels);
        const members = panels.filter(({ layout }) => layout.groups.includes(name));
        return members.sort((a, b) => NATURAL_ORDER.compare(a.address, b.address));
      },
    });
    const topics = () => groupTopicList(`${settings.prefix}/group/${name}`, this.#abilities);
    this.name = name;
    this.desk = desk;
    this.#abilities = abilitiesOf(desk);
    this.#fleet = fleet;
    this.#pages = new PagesView(desk);
    this.#inputs = html(
      "fieldset",
      { "aria-label": "Controls" },
      textForm(desk),
      disclosure("Settings", () => groupControls(this.#abilities, desk)),
      disclosure("Notification", () => [notifyForm(desk, true)]),
      disclosure("Clock, countdown, bar", () => [contentForms(desk)]),
      disclosure("Pages", () => this.#pages.parts),
    );
    const title = html("div", { class: "title" }, html("h2", {}, `Group ${name}`), this.#count);
    const body = html("div", { class: "body" }, this.#inputs, disclosure("Topics", topics));
    const attributes = { class: "group", "aria-label": `Group ${name}` };
    this.element = html("article", attributes, html("header", {}, title), body);
    this.element.addEventListener("click", context.redraw);
  }

  get exists() {
    return this.desk.target.members.length > 0;
  }

  /** A control that no member needs any more is merely refused. */
  get isOutdated() {
    return abilitiesOf(this.desk).some((ability) => !this.#abilities.includes(ability));
  }

  /** Those that it needs. */
  get topics() {
    return this.#pages.topics;
  }

  draw() {
    const { members } = this.desk.target;
    const online = members.filter((panel) => panel.isOnline).length;
    const tone = online < members.length ? "bad" : "good";
    const count = remark(`${online} of ${members.length} online`, tone);
    this.#inputs.disabled = this.#fleet.connectedAt === null;
    setRemark(this.#count, this.#inputs.disabled ? remark("no connection", "unsure") : count);
    this.desk.draw();
    this.#pages.draw();
  }
}
