// What the browser keeps: a login that has worked, and the nodes that were seen with it.

import { infoFrom, parseObject } from "./payloads.js";
import { settingsFrom } from "./settings.js";

/** @import { Info } from "./payloads.js" */
/** @import { NodeRecord, PanelRecord } from "./records.js" */
/** @import { Settings } from "./settings.js" */
/** @typedef {"localStorage" | "sessionStorage"} Area */

const LOGIN = "segpanel";
const NODES = "segpanel-nodes";
// This changes at each "forget". Other tabs hear of that at once, or find it when they next load.
const ERA = "segpanel-era";

/**
 * Browsers that are set to keep no site data throw on any use of storage.
 * @template T
 * @param {Area} area
 * @param {(storage: Storage) => T} use
 */
function withStorage(area, use) {
  try {
    return use(window[area]);
  } catch (error) {
    console.warn("The browser keeps nothing for this page:", error);
    return null;
  }
}

/** @type {(area: Area, key: string) => string} */
const read = (area, key) => withStorage(area, (storage) => storage.getItem(key)) ?? "";

/** @type {(area: Area, key: string, value: unknown) => void} */
function write(area, key, value) {
  withStorage(area, (storage) => storage.setItem(key, JSON.stringify(value)));
}

/** @param {Area} area */
function readLogin(area) {
  const fields = parseObject(read(area, LOGIN));
  return fields && (fields.era ?? "") === read("localStorage", ERA) ? settingsFrom(fields) : null;
}

/** @type {(area: Area, settings: Settings) => void} */
const writeLogin = (area, settings) =>
  write(area, LOGIN, { ...settings, era: read("localStorage", ERA) });

/** @param {Settings} settings */
const withoutPassword = (settings) => ({ ...settings, password: "", remember: false });

/** What this tab last used, or else what was last typed in any tab. */
export function keptLogin() {
  const [ofTab, ofAll] = [readLogin("sessionStorage"), readLogin("localStorage")];
  if (!ofTab) withStorage("sessionStorage", (storage) => storage.removeItem(LOGIN));
  // Another tab may have been told not to remember it.
  return ofTab ? { ...ofTab, remember: ofTab.remember && Boolean(ofAll?.remember) } : ofAll;
}

/** @param {Settings} settings */
export const keepForTab = (settings) => writeLogin("sessionStorage", settings);

/** @param {Settings} settings */
export function keepForAll(settings) {
  keepForTab(settings);
  writeLogin("localStorage", settings.remember ? settings : withoutPassword(settings));
}

/** @type {(area: Area, settings: Settings) => Settings | null} If it has this login. */
function keptAs(area, { url, username, password }) {
  const kept = readLogin(area);
  const isSame = kept?.url === url && kept.username === username && kept.password === password;
  return isSame ? kept : null;
}

/** @param {Settings} settings */
export const isRemembered = (settings) => Boolean(keptAs("localStorage", settings)?.remember);

/** @param {Settings} refused */
export function dropPassword(refused) {
  for (const area of /** @type {const} */ (["sessionStorage", "localStorage"])) {
    const kept = keptAs(area, refused);
    if (kept) writeLogin(area, withoutPassword(kept));
  }
}

/** @param {Area} area */
function clear(area) {
  withStorage(area, (storage) => {
    for (const key of Object.keys(storage)) {
      if (key === LOGIN || key.startsWith(NODES)) storage.removeItem(key);
    }
  });
}

export function forgetEverywhere() {
  clear("sessionStorage");
  clear("localStorage");
  write("localStorage", ERA, Math.random());
}

/** @param {() => void} action */
export function onForgottenElsewhere(action) {
  addEventListener("storage", ({ key }) => {
    if (key !== ERA) return;
    clear("sessionStorage");
    action();
  });
}

/** @param {Settings} settings */
const nodesKey = ({ url, username, prefix }) => [NODES, url, username, prefix].join(" ");

/** @param {Settings} settings */
export function keptNodes(settings) {
  /** @type {Map<string, Info>} */
  const nodes = new Map();
  const kept = parseObject(read("localStorage", nodesKey(settings))) ?? {};
  for (const [name, fields] of Object.entries(kept)) {
    const info = infoFrom(fields);
    if (info) nodes.set(name, info);
  }
  return nodes;
}

/**
 * Keeps enough of each node to list it as missing, also from its groups.
 * @param {Settings} settings
 * @param {NodeRecord[]} nodes
 */
export function keepNodes(settings, nodes) {
  /** @param {PanelRecord} panel */
  const outline = ({ name, layout: { face, digits, groups } }) => [name, { face, digits, groups }];
  /** @param {NodeRecord} node */
  const panelsOf = (node) => Object.fromEntries(node.panels.map(outline));
  const entries = nodes.map((node) => [node.name, { panels: panelsOf(node) }]);
  write("localStorage", nodesKey(settings), Object.fromEntries(entries));
}
