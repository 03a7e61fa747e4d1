// How a panel is, and why it shows what it shows, in a person's words.

/** @import { Content } from "./command.js" */
/** @import { Layer } from "./payloads.js" */
/** @import { PanelRecord, Presence } from "./records.js" */
/**
 * @typedef {object} Remark
 * @property {string} text
 * @property {"good" | "bad" | "unsure" | "plain"} tone
 * @property {Remark[]} [lines] The same text in parts, each with a tone of its own.
 */

/** @type {(text: string, tone?: Remark["tone"]) => Remark} */
export const remark = (text, tone = "plain") => ({ text, tone });

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} phrase */
const capitalized = (phrase) => phrase.charAt(0).toUpperCase() + phrase.slice(1);

/** @type {Record<Exclude<Presence, "online">, [string, Remark["tone"], string]>} */
const ABSENCES = {
  unknown: ["unknown", "unsure", "There is no connection to the broker."],
  unheard: ["not heard yet", "unsure", "The node has yet to answer."],
  silent: ["silent", "bad", "The node does not answer, though the broker has not seen it go."],
  offline: ["offline", "bad", "Its daemon has stopped, or has lost the broker."],
  missing: ["missing", "bad", "It was here before, and the broker knows nothing of it now."],
};

/** @type {Record<Layer, string>} */
const COVERS = {
  test: "a lamp test is running",
  entry: "someone is typing on it",
  off: "switched off",
  brightness: "brightness is 0",
  night: "dark for the night",
  max_brightness: "its max_brightness is 0",
  blank: "blanked",
  notification: "a notification is on top",
  page: "",
};

const SKIPS = new Map([
  ["empty", "it has nothing to show"],
  ["missing", "its value has not come"],
  ["expired", "it has expired"],
  ["condition", "its condition is not true"],
  ["priority", "another page has a higher priority"],
]);

/** @param {string} skipped */
export const whySkipped = (skipped) => SKIPS.get(skipped) ?? skipped;

/**
 * In a word or two. A bad tone makes it a problem.
 * @param {PanelRecord} panel
 */
export function health({ node, availability, problem }) {
  if (node.presence !== "online") {
    const [word, tone] = ABSENCES[node.presence];
    return remark(word, tone);
  }
  if (availability === "offline") return remark("chip not answering", "bad");
  if (problem) return remark("impaired", "bad");
  return remark(availability, availability === "online" ? "good" : "unsure");
}

/**
 * What stands between the page and the eye, or "".
 * @param {PanelRecord} panel
 */
function cover({ layer, state }) {
  if (layer) return COVERS[layer];
  // An older daemon has no `layer`.
  if (state?.power === false) return COVERS.off;
  return state?.brightness === 0 ? COVERS.brightness : "";
}

/**
 * @param {PanelRecord} panel
 * @param {Content} content
 * @returns {string} Why it cannot be seen now, or "".
 */
export function whyUnseen(panel, content) {
  if (content === "notification") return panel.layer === content ? "" : cover(panel);
  const turn = panel.state?.page;
  if (cover(panel) || !content.page || !turn || turn === content.page) return cover(panel);
  const pages = panel.isCurrent("pages") ? panel.pages : null;
  const skipped = pages?.find(({ name }) => name === content.page)?.skipped;
  return skipped ? whySkipped(skipped) : `it is the turn of page ${turn}`;
}

/**
 * What to write under the digits where there is room for a few words.
 * @param {PanelRecord} panel
 * @param {string} aboutPage Follows the name of the page, if nothing matters more.
 */
export function shortCaption(panel, aboutPage = "") {
  const { layout, state } = panel;
  if (health(panel).tone !== "good") return health(panel);
  if (layout.digits === 0) return remark(capitalized(cover(panel)) || "Online");
  if (!layout.publishesFrames) return remark("Not drawn: publish_frames is off");
  if (cover(panel)) return remark(capitalized(cover(panel)), "unsure");
  if (state?.blank) return remark("Some digits are blanked", "unsure");
  return remark(state?.page ? `Page ${state.page}${aboutPage}` : "Online");
}

/**
 * The same, with causes and remedies.
 * @param {PanelRecord} panel
 */
export function longCaption(panel) {
  const { node, frame, problem, pages, state } = panel;
  // A daemon that may not subscribe can say so, but cannot answer.
  if (node.presence === "silent" && problem) {
    return remark(`The node does not answer. Its last problem: ${problem}`, "bad");
  }
  if (node.presence !== "online") {
    const [, tone, cause] = ABSENCES[node.presence];
    return remark(frame ? `${cause} This is the last frame seen.` : cause, tone);
  }
  if (problem) return remark(`${problem}\n${capitalized(cover(panel))}`.trim(), "bad");
  const skipped = pages?.find(({ name }) => name === state?.page)?.skipped;
  return shortCaption(panel, skipped ? `: ${whySkipped(skipped)}` : "");
}
