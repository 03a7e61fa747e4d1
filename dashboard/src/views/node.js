// What a node runs, and its counters.

import { buildsOf } from "../builds.js";
import { disclosure, html, setText } from "../dom.js";

/** @import { Connection } from "../connection.js" */
/** @import { NodeRecord } from "../records.js" */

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
  #about = html("p", { class: "muted about" });
  #stats = html("dl", { class: "stats" });
  /** @type {NodeRecord["stats"] | null} */ #drawnStats = null;
  #node;
  #facts;

  /**
   * @param {NodeRecord} node
   * @param {string[]} facts About the panel.
   * @param {Connection} connection
   */
  constructor(node, facts, connection) {
    this.#node = node;
    this.#facts = facts;
    this.element = disclosure("Node", () => [this.#about, this.#stats]);
    this.element.addEventListener("toggle", () => {
      if (this.element.open) connection.publish(`${node.name}/stats/set`, "");
    });
  }

  draw() {
    const { info, presence, stats } = this.#node;
    const facts = [...buildsOf(this.#node), info?.simulated && "simulated", ...this.#facts];
    setText(this.#about, facts.filter(Boolean).join(" · "));
    this.#stats.classList.toggle("stale", presence !== "online");
    if (stats !== this.#drawnStats) this.#stats.replaceChildren(...[...stats].map(statistic));
    this.#drawnStats = stats;
  }
}
