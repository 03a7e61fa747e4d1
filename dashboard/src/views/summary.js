// What holds for the whole fleet: the count, and why the page knows less than it might.

import { byId, setText } from "../dom.js";
import { hasProblem } from "../filter.js";
import { REPLAY_WITHIN_MS } from "../records.js";
import { counted } from "../words.js";

/** @import { NodeRecord, PanelRecord } from "../records.js" */
/** @import { Context } from "./sheet.js" */

const READ_ONLY = "This login may not send, so a node takes a minute to show as online or silent.";

/**
 * @param {NodeRecord[]} nodes
 * @param {string} prefix
 */
function whatIsUnreadable(nodes, prefix) {
  /** @param {string} topic */
  const filter = (topic) => `${prefix}/+/+/${topic.split("/")[1].replace("value", "value/+")}`;
  const filters = [...new Set(nodes.flatMap((node) => node.unreadable.map(filter)))];
  if (filters.length === 0) return "";
  return (
    `This login cannot read ${filters.sort().join(" or ")}. On the broker's machine, run ` +
    "sudo segpanel-dashboard-setup --upgrade, or add that to your own ACL. Then reload this page."
  );
}

export class Summary {
  #dismiss = byId("dismiss-missing", HTMLButtonElement);
  #context;

  /** @param {Context} context */
  constructor(context) {
    this.#context = context;
    this.#dismiss.onclick = () => {
      context.fleet.dismiss(context.fleet.described);
      context.redraw();
    };
  }

  /** @param {PanelRecord[]} panels */
  draw(panels) {
    const { connectedAt, described: nodes } = this.#context.fleet;
    const online = panels.filter((panel) => panel.isOnline).length;
    const problems = panels.filter(hasProblem).length;
    const missing = nodes.filter(({ presence }) => presence === "missing").length;
    const count = `${online} of ${panels.length} online, on ${counted(nodes.length, "node")}`;
    const summary = problems > 0 ? `${count}; ${counted(problems, "problem")}` : count;
    setText(byId("summary", HTMLElement), connectedAt === null ? "As last seen" : summary);
    setText(byId("limits", HTMLElement), connectedAt === null ? "" : this.#limits(nodes));
    setText(this.#dismiss, `Dismiss ${counted(missing, "missing node")}`);
    this.#dismiss.hidden = missing === 0;
  }

  /** @param {NodeRecord[]} nodes */
  #limits(nodes) {
    const { fleet, settings } = this.#context;
    const hasWaited = performance.now() - Number(fleet.connectedAt) > REPLAY_WITHIN_MS;
    if (!fleet.hasHeard && hasWaited) {
      return (
        `Nothing arrives under ${settings.prefix}/. Either this login has no right to read it, ` +
        "which a broker need not say, or no segpaneld uses this broker and prefix."
      );
    }
    const limits = [
      whatIsUnreadable(nodes, settings.prefix),
      nodes.some((node) => !node.mayAsk) && READ_ONLY,
    ];
    return limits.filter(Boolean).join("\n");
  }
}
