// Which panels the wall shows, and in what order.

import { buildsOf } from "./builds.js";
import { health } from "./words.js";

/** @import { PanelRecord } from "./records.js" */
/**
 * @typedef {object} Filter
 * @property {string[]} words Each must be in the name of the node, the panel or one of its groups.
 * @property {boolean} problemsOnly
 * @property {string} build A version or a configuration as `buildsOf` names it, or "" for any.
 */

export const NATURAL_ORDER = new Intl.Collator(undefined, { numeric: true });

/** @param {PanelRecord} panel */
export const hasProblem = (panel) => health(panel).tone === "bad";

/** @type {(names: string[], words: string[]) => boolean} */
export function hasWords(names, words) {
  const searched = names.join("/").toLowerCase();
  return words.every((word) => searched.includes(word));
}

/**
 * @param {PanelRecord[]} panels In the order of their names.
 * @param {Filter} filter
 * @returns {PanelRecord[]} First those whose very name was typed, and then those with a problem.
 */
export function arrange(panels, { words, problemsOnly, build }) {
  /** @type {PanelRecord[][]} */
  const ranks = [[], [], [], []];
  for (const panel of panels) {
    const { node, address, layout } = panel;
    const isTrouble = hasProblem(panel);
    if ((problemsOnly && !isTrouble) || (build && !buildsOf(node).includes(build))) continue;
    if (!hasWords([address, ...layout.groups], words)) continue;
    const isNamed = [node.name, address].some((name) => words.includes(name.toLowerCase()));
    ranks[(isNamed ? 0 : 2) + (isTrouble ? 0 : 1)].push(panel);
  }
  return ranks.flat();
}
