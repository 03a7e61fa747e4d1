// Which broker to use: from a link, or from what the browser keeps. The two are never mixed, so
// that no link can send a kept password to a broker of its own choosing.

import { isTopicLevel, text } from "./payloads.js";

/**
 * @typedef {object} Settings
 * @property {string} url
 * @property {string} username
 * @property {string} password
 * @property {string} prefix
 * @property {boolean} remember Whether the password outlives the tab.
 */

/**
 * @param {Record<string, unknown>} fields
 * @returns {Settings}
 */
export function settingsFrom(fields) {
  return {
    url: text(fields.url),
    username: text(fields.username),
    password: text(fields.password),
    prefix: text(fields.prefix) || "segpanel",
    remember: fields.remember === true,
  };
}

/** A broker that serves the page takes WebSockets on the same port. */
export function defaultSettings() {
  const served = location.protocol.startsWith("http");
  return settingsFrom({ url: served ? location.origin.replace("http", "ws") : "" });
}

/**
 * @param {Settings} settings
 * @returns {string} Why they cannot be used, or "".
 */
export function settingsProblem({ url, username, password, prefix }) {
  if (!/^wss?:\/\//i.test(url)) return "The URL must start with ws:// or wss://.";
  let parsed;
  try {
    parsed = new URL(url);
  } catch {
    return "The URL has no valid host and port.";
  }
  if (parsed.username || parsed.password) return "Give the user and password outside the URL.";
  if (location.protocol === "https:" && parsed.protocol === "ws:") {
    return "A page served over HTTPS needs a wss:// URL.";
  }
  if (password && !username) return "A password needs a user.";
  if (!prefix.split("/").every(isTopicLevel)) {
    return "The prefix must be a topic with no +, # or empty level.";
  }
  return "";
}

export function clearLink() {
  history.replaceState(null, "", location.pathname + location.search);
}

/** The settings in the address's fragment, if any. One with a password leaves the address. */
export function takeLink() {
  const settings = settingsFrom(Object.fromEntries(new URLSearchParams(location.hash.slice(1))));
  if (settings.password) clearLink();
  return settings.url ? settings : null;
}
