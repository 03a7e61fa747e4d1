// One panel: what it shows, its health, and the means to work it.

import { disclosure, html, setBadge, setText } from "../dom.js";
import { Remote } from "../remote.js";
import { chord } from "./activity.js";
import { contentForms, notifyForm, pageForm, textForm, turnButtons } from "./compose.js";
import { Controls } from "./controls.js";
import { Display } from "./display.js";
import { Keypad } from "./keypad.js";
import { topicLists } from "./topics.js";

/** @import { NodeRecord, PanelRecord } from "../fleet.js" */
/** @import { KeyEvent, Layout } from "../payloads.js" */
/** @import { Publish } from "../remote.js" */

const MOST_DIGITS_IN_A_COLUMN = { seven: 16, fourteen: 12, matrix: 8 };

/**
 * @param {Layout} layout
 * @param {PanelRecord} panel
 * @param {boolean} online
 */
function caption(layout, { frame, state }, online) {
  if (!layout.publishesFrames) return "Not drawn: publish_frames is off";
  if (!frame) return "Nothing reported yet";
  if (!online) return "As last seen";
  if (state?.power === false) return "Switched off";
  if (state?.brightness === 0) return "Dark: brightness is 0";
  return state?.page && layout.digits > 0 ? `Page ${state.page}` : "";
}

export class PanelView {
  #health = html("span", { class: "badge" });
  #caption = html("span", { class: "caption" });
  #lastKey = html("span", { class: "last-key" });
  #problem = html("p", { class: "problem", role: "status" });
  #failure = html("p", { class: "notice", role: "alert" });
  #display;
  #controls;
  #keypad;
  #inputs;

  /**
   * @param {string} prefix
   * @param {string} node
   * @param {string} name
   * @param {Layout} layout
   * @param {Publish} publish
   */
  constructor(prefix, node, name, layout, publish) {
    const topic = `${node}/${name}`;
    const about = [...layout.models, ...layout.groups.map((group) => `group ${group}`)].join(" · ");
    this.layout = layout;
    this.remote = new Remote(publish, topic, () => setText(this.#failure, this.remote.problem));
    this.#display = new Display(layout);
    this.#controls = new Controls(layout, this.remote);
    this.#keypad = new Keypad(layout.keys, this.remote);
    this.#inputs = html("fieldset", { "aria-label": `Controls of ${topic}` }, ...this.#offered());
    this.element = html(
      "article",
      { class: "panel", "aria-label": topic },
      html("header", {}, html("h4", {}, name), html("span", { class: "muted about" }, about),
        this.#health),
      this.#display.element,
      html("p", { class: "under muted" }, this.#caption, this.#lastKey),
      this.#problem,
      this.#failure,
      this.#inputs,
      disclosure("Topics", () => topicLists(prefix, topic, layout)),
    );
    this.element.classList.toggle("long", layout.digits > MOST_DIGITS_IN_A_COLUMN[layout.face]);
  }

  /**
   * @param {NodeRecord} node
   * @param {string} name
   */
  update(node, name) {
    const panel = node.panel(name);
    const nodeOnline = node.status === "online";
    const online = node.isPanelOnline(name);
    setText(this.#problem, nodeOnline ? panel.problem : "");
    if (node.isPanelHealthy(name)) setBadge(this.#health, "online", "good");
    else if (online) setBadge(this.#health, "impaired", "bad");
    else if (nodeOnline && panel.availability === "offline") {
      setBadge(this.#health, "chip not answering", "bad");
    } else setBadge(this.#health, "stale", "unsure");
    this.element.classList.toggle("stale", !online);
    setText(this.#caption, caption(this.layout, panel, online));
    this.#display.update(panel.frame, panel.showing, panel.state?.brightness ?? 100);
    if (panel.state) this.#controls.update(panel.state);
    // A daemon takes commands for a chip that is away, and shows the result when it returns.
    this.#inputs.disabled = !nodeOnline;
    if (nodeOnline) this.remote.resume();
    else this.#keypad.release();
  }

  /** @param {KeyEvent} event */
  showKeyEvent(event) {
    this.#lastKey.replaceChildren(html("kbd", {}, chord(event)), ` ${event.type}`);
  }

  #offered() {
    /** @param {string} ability */
    const can = (ability) => this.layout.abilities.includes(ability);
    const { remote, layout } = this;
    const settings = this.#controls.rows;
    const pages = () => [can("turn") ? turnButtons(remote, layout.pages) : "", pageForm(remote)];
    return [
      can("display") && textForm(remote),
      can("display") && disclosure("Clock, countdown, bar", () => contentForms(remote)),
      can("page") && disclosure("Pages", pages),
      can("notify") && disclosure("Notification", () => [notifyForm(remote, can("flash"))]),
      settings.length > 0 && disclosure("Settings", () => settings),
      can("simulate") && layout.keys.length > 0 &&
        disclosure("Simulated keys", () => [this.#keypad.element], true),
    ].filter((part) => part !== false);
  }
}
