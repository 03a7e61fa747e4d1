// The topics of a panel or group, to copy into an automation.

import { button, html, setText } from "../dom.js";
import { commandTopic } from "../command.js";

/** @import { Layout } from "../payloads.js" */

const CONFIRM_MS = 1500;

/**
 * The clipboard's own interface is withheld from a page that came over plain HTTP.
 * @param {HTMLElement} element
 */
async function copyText(element) {
  getSelection()?.selectAllChildren(element);
  try {
    await navigator.clipboard.writeText(element.textContent);
    return true;
  } catch {
    return document.execCommand("copy");
  }
}

/** @param {string} topic */
function topicRow(topic) {
  const code = html("code", {}, topic);
  const copy = button("Copy", async () => {
    setText(copy, (await copyText(code)) ? "Copied" : "Selected");
    setTimeout(() => setText(copy, "Copy"), CONFIRM_MS);
  });
  copy.setAttribute("aria-label", `Copy ${topic}`);
  return html("li", { class: "row" }, code, copy);
}

/**
 * @param {string} title
 * @param {string[]} topics
 */
function topicList(title, topics) {
  const list = html("ul", { class: "topics", "aria-label": title }, ...topics.map(topicRow));
  return [html("h3", {}, title), list];
}

/**
 * @param {string} base
 * @param {string[]} abilities
 * @param {string[]} leds
 */
function commandTopics(base, abilities, leds) {
  const paths = abilities.flatMap((ability) => {
    if (ability === "led") return leds.map((name) => `led/${name}`);
    if (ability === "page" || ability === "value") return [`${ability}/NAME`];
    return ability === "simulate" ? [] : [ability];
  });
  return [...paths, ""].map((path) => commandTopic(base, path));
}

/**
 * @param {string} base The group's topic.
 * @param {string[]} abilities
 */
export const groupTopicList = (base, abilities) =>
  topicList("Send to", commandTopics(base, abilities, ["NAME"]));

/**
 * @param {string} prefix
 * @param {string} address NODE/PANEL
 * @param {Layout} layout
 */
export function topicLists(prefix, address, layout) {
  const panel = `${prefix}/${address}`;
  const commands = [
    ...commandTopics(panel, layout.abilities, layout.settableLeds),
    ...layout.groups.map((group) => commandTopic(`${prefix}/group/${group}`, "")),
  ];
  const reports = [
    ...["state", "availability", "problem", "layer", "error"],
    ...layout.values.map(({ name }) => `value/${name}`),
    ...(layout.digits > 0 ? ["showing", "pages"] : []),
    ...(layout.publishesFrames ? ["frame"] : []),
    ...(layout.hasEntry ? ["entry"] : []),
    ...(layout.keys.length > 0 ? ["key/+"] : []),
    ...layout.keys.map((name) => `key/${name}`),
  ];
  return [
    ...topicList("Send to", commands),
    ...topicList("Listen on", reports.map((report) => `${panel}/${report}`)),
  ];
}
