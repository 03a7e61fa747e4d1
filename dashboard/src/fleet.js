// What is known of every node and panel. It does no I/O and reads no clock.

import { parseFrame, parseInfo, parsePresence, parseState, parseStats, text } from "./payloads.js";

/** @import { Frame, Info, Presence, State } from "./payloads.js" */

// After a reconnection, a node that stays silent this long was removed while we were away. It is
// long enough for a daemon to return to a broker that restarted empty.
const FORGET_AFTER_MS = 120_000;

export class PanelRecord {
  /** @type {Presence} */ availability = "unknown";
  /** @type {Frame | null} */ frame = null;
  /** @type {State | null} */ state = null;
  /** Why it is offline or impaired, in the daemon's words, or "". */
  problem = "";
  /** Its whole text, or "". */
  showing = "";
}

export class NodeRecord {
  /** @type {Presence} */ status = "unknown";
  /** @type {Info | null} */ info = null;
  /** @type {Map<string, number>} */ stats = new Map();
  /** @type {Map<string, PanelRecord>} */ panels = new Map();
  /** @type {Set<string>} Its topics that have arrived on the present connection. */
  heard = new Set();
  /** @type {Set<string>} Those that were asked for by name on the present connection. */
  #asked = new Set();

  /** @param {string} name */
  panel(name) {
    const panel = this.panels.get(name) ?? new PanelRecord();
    this.panels.set(name, panel);
    return panel;
  }

  /** @param {string} name */
  isPanelOnline(name) {
    return this.status === "online" && this.panel(name).availability === "online";
  }

  /** @param {string} name */
  isPanelHealthy(name) {
    return this.isPanelOnline(name) && !this.panel(name).problem;
  }

  disconnected() {
    this.status = "unknown";
    this.heard.clear();
    this.#asked.clear();
    for (const panel of this.panels.values()) {
      panel.availability = "unknown";
      // If these end meanwhile, the broker will have nothing to replay in their place.
      panel.problem = "";
      panel.showing = "";
    }
  }

  /** The retained topics that should have arrived and have not. Each is returned once. */
  takeMissing() {
    /** @param {string} topic */
    const isMissing = (topic) => !this.heard.has(topic) && !this.#asked.has(topic);
    const missing = ["info", "status"].filter(isMissing);
    for (const [name, { face, publishesFrames }] of this.info?.panels ?? []) {
      const kinds = ["availability", "state", ...(publishesFrames ? ["frame"] : [])];
      const lacking = kinds.map((kind) => `${name}/${kind}`).filter(isMissing);
      // A healthy panel has no `problem`, and a dark one no `showing`, so the absence of these
      // counts only beside another's.
      const optional = [`${name}/problem`, ...(face === "seven" ? [] : [`${name}/showing`])];
      if (lacking.length > 0) missing.push(...lacking, ...optional.filter(isMissing));
    }
    for (const topic of missing) this.#asked.add(topic);
    return missing;
  }
}

export class Fleet {
  /** @type {Map<string, NodeRecord>} */ nodes = new Map();
  /** @type {number | null} */ #connectedAt = null;

  /**
   * @param {string[]} levels The topic, after the prefix.
   * @param {string} payload
   */
  receive([name, ...path], payload) {
    const node = this.nodes.get(name) ?? new NodeRecord();
    this.nodes.set(name, node);
    node.heard.add(path.join("/"));
    if (path.length === 1) updateNode(node, path[0], payload);
    else updatePanel(node.panel(path[0]), path[1], payload);
  }

  /** @param {number} now */
  connected(now) {
    this.#connectedAt = now;
  }

  /** What was on show stays, but nothing is known to be online any more. */
  disconnected() {
    this.#connectedAt = null;
    for (const node of this.nodes.values()) node.disconnected();
  }

  /**
   * A broker may replay only part of what a wildcard matches: mosquitto stops at 1,000 messages.
   * @param {number} enough No further node is added once there are this many topics.
   * @returns {string[]} Topics to ask for by name, relative to the prefix.
   */
  takeMissing(enough) {
    /** @type {string[]} */
    const topics = [];
    for (const [name, node] of this.#connectedAt === null ? [] : this.nodes) {
      if (topics.length >= enough) break;
      topics.push(...node.takeMissing().map((topic) => `${name}/${topic}`));
    }
    return topics;
  }

  /**
   * @param {number} now
   * @returns {string[]} The nodes that were forgotten.
   */
  forgetSilent(now) {
    if (this.#connectedAt === null || now - this.#connectedAt < FORGET_AFTER_MS) return [];
    const silent = [...this.nodes].filter(([, node]) => node.info && !node.heard.has("info"));
    for (const [name] of silent) this.nodes.delete(name);
    return silent.map(([name]) => name);
  }
}

/**
 * @param {NodeRecord} node
 * @param {string} topic
 * @param {string} payload
 */
function updateNode(node, topic, payload) {
  if (topic === "status") node.status = parsePresence(payload);
  if (topic === "stats") node.stats = parseStats(payload);
  if (topic === "info") node.info = payload === "" ? null : (parseInfo(payload) ?? node.info);
}

/**
 * @param {PanelRecord} panel
 * @param {string} topic
 * @param {string} payload
 */
function updatePanel(panel, topic, payload) {
  if (topic === "availability") panel.availability = parsePresence(payload);
  if (topic === "frame") panel.frame = parseFrame(payload);
  if (topic === "problem") panel.problem = text(payload);
  if (topic === "showing") panel.showing = text(payload);
  if (topic === "state") panel.state = parseState(payload);
}
