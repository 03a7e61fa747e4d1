// One node: its health, and its panels.

import { html, setBadge, setChildren, setText } from "../dom.js";
import { PanelView } from "./panel.js";

/** @import { NodeRecord } from "../fleet.js" */
/** @import { Info, Layout } from "../payloads.js" */
/** @import { Publish } from "../remote.js" */

const TONES = /** @type {const} */ ({ online: "good", offline: "bad", unknown: "unsure" });
const UNITS = /** @type {const} */ ([["d", 86400], ["h", 3600], ["min", 60]]);
const FAULT_COUNTERS = ["bus_errors", "dropped_keys"];

/** @param {number} seconds */
function duration(seconds) {
  const [unit, length] = UNITS.find(([, least]) => seconds >= least) ?? ["s", 1];
  return `${Math.floor(seconds / length)} ${unit}`;
}

/** @param {[string, number]} counter */
function statistic([name, value]) {
  return html(
    "div",
    value > 0 && FAULT_COUNTERS.includes(name) ? { class: "fault" } : {},
    html("dt", {}, name.replaceAll("_", " ")),
    html("dd", {}, name === "uptime" ? duration(value) : value.toLocaleString()),
  );
}

export class NodeView {
  /** @type {Map<string, PanelView>} */ panels = new Map();
  #status = html("span", { class: "badge" });
  #about = html("span", { class: "muted about" });
  #stats = html("dl", { class: "stats" });
  #panelList = html("div", { class: "panels" });
  /** @type {Info | null} */ #drawnInfo = null;
  /** @type {NodeRecord["stats"] | null} */ #drawnStats = null;
  #prefix;
  #publish;

  /**
   * @param {string} prefix
   * @param {string} name
   * @param {Publish} publish
   */
  constructor(prefix, name, publish) {
    this.#prefix = prefix;
    this.name = name;
    this.#publish = publish;
    this.element = html(
      "div",
      { class: "node card", role: "group", "aria-label": `Node ${name}` },
      html("header", {}, html("h3", {}, name), this.#about, this.#status),
      this.#panelList,
      this.#stats,
    );
  }

  /**
   * @param {NodeRecord} node
   * @param {Info} info
   */
  update(node, info) {
    this.element.classList.toggle("stale", node.status !== "online");
    setBadge(this.#status, node.status, TONES[node.status]);
    if (info !== this.#drawnInfo) this.#drawInfo(info);
    if (node.stats !== this.#drawnStats) {
      this.#drawnStats = node.stats;
      this.#stats.replaceChildren(...[...node.stats].map(statistic));
    }
    for (const [name, panel] of this.panels) panel.update(node, name);
  }

  /** @param {string[] | null} panels Null hides the whole node. */
  showOnly(panels) {
    this.element.toggleAttribute("hidden", !panels);
    for (const [name, panel] of this.panels) {
      panel.element.toggleAttribute("hidden", !panels?.includes(name));
    }
  }

  /** @param {Info} info */
  #drawInfo(info) {
    this.#drawnInfo = info;
    const facts = [info.version && `v${info.version}`, info.simulated && "simulated"];
    setText(this.#about, facts.filter(Boolean).join(" · "));
    this.panels = new Map([...info.panels].map(([name, layout]) => this.#entryFor(name, layout)));
    setChildren(this.#panelList, [...this.panels.values()].map((panel) => panel.element));
    this.element.classList.toggle("several", this.panels.size > 1);
  }

  /**
   * An unchanged panel keeps its view, and so whatever is being typed into it.
   * @param {string} name
   * @param {Layout} layout
   * @returns {[string, PanelView]}
   */
  #entryFor(name, layout) {
    const view = this.panels.get(name);
    if (view && JSON.stringify(view.layout) === JSON.stringify(layout)) return [name, view];
    return [name, new PanelView(this.#prefix, this.name, name, layout, this.#publish)];
  }
}
