// Which nodes and panels the filter lets through.

/** @import { NodeRecord } from "./fleet.js" */

/**
 * @param {string} name
 * @param {NodeRecord} node
 * @param {string[]} words Each must be in the name of the node, the panel or one of its groups.
 * @param {boolean} problemsOnly
 * @returns {string[] | null} The panels to show, or null if the node is not shown at all.
 */
export function matchingPanels(name, node, words, problemsOnly) {
  /** @type {(names: string[], healthy: boolean) => boolean} */
  const passes = (names, healthy) => {
    const searched = names.join("/").toLowerCase();
    return !(problemsOnly && healthy) && words.every((word) => searched.includes(word));
  };
  const panels = [...(node.info?.panels ?? [])]
    .filter(([panel, { groups }]) => passes([name, panel, ...groups], node.isPanelHealthy(panel)))
    .map(([panel]) => panel);
  return panels.length > 0 || passes([name], node.status === "online") ? panels : null;
}
