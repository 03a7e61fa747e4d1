// What is known of one node and its panels. Nothing here does I/O or reads a clock.

import {
  parseClaim,
  parseFrame,
  parseInfo,
  parseLayer,
  parsePages,
  parseState,
  parseStats,
  parseValue,
  text,
} from "./payloads.js";

/** @import { Claim, Frame, Info, Layer, Layout, Page, State, Value } from "./payloads.js" */
/**
 * `unknown` is for want of a broker, and `unheard` for a node that has yet to answer.
 * @typedef {"unknown" | "unheard" | "online" | "silent" | "offline" | "missing"} Presence
 */

export const ANSWER_WITHIN_MS = 5000;
// With the time to answer, a node that stops is shown as silent within 15 s.
const ASK_AFTER_MS = 8000;
const ANSWER_HOLDS_MS = 15_000;
// Unasked, a daemon sends its stats once a minute.
const SPEAKS_WITHIN_MS = 75_000;
export const REPLAY_WITHIN_MS = 3000;

export class PanelRecord {
  /** @type {Claim} */ availability = "unknown";
  /** @type {Frame | null} */ frame = null;
  /** @type {State | null} */ state = null;
  /** @type {Layer | null} */ layer = null;
  /** @type {Page[] | null} */ pages = null;
  /** @type {Map<string, Value | null>} */ values = new Map();
  /** Why it is offline or impaired, in the daemon's words, or "". */
  problem = "";
  /** Its whole text, or "". */
  showing = "";

  /**
   * @param {NodeRecord} node
   * @param {string} name
   */
  constructor(node, name) {
    this.node = node;
    this.name = name;
    this.address = `${node.name}/${name}`;
  }

  /** @returns {Layout} Only for a panel that its node lists. */
  get layout() {
    return /** @type {Layout} */ (this.node.info?.panels.get(this.name));
  }

  get isOnline() {
    return this.node.presence === "online" && this.availability === "online";
  }

  /**
   * Whether what is held of this topic is the panel's present state.
   * @param {string} path
   */
  isCurrent(path) {
    return this.node.presence === "online" && this.node.heard.has(`${this.name}/${path}`);
  }

  /** @param {string} path */
  isUnreadable(path) {
    return this.node.unreadable.includes(`${this.name}/${path}`);
  }

  /**
   * @param {string[]} path
   * @param {string} payload
   */
  receive([topic, name], payload) {
    if (topic === "availability") this.availability = parseClaim(payload);
    if (topic === "frame") this.frame = parseFrame(payload);
    if (topic === "layer") this.layer = parseLayer(payload);
    if (topic === "pages") this.pages = parsePages(payload);
    if (topic === "problem") this.problem = text(payload);
    if (topic === "showing") this.showing = text(payload);
    if (topic === "state") this.state = parseState(payload);
    if (topic === "value") this.values.set(name, parseValue(payload));
  }

  /** An empty payload is not replayed, so a `problem` that ends meanwhile would stay for good. */
  disconnected() {
    this.availability = "unknown";
    this.layer = null;
    this.problem = this.showing = "";
  }
}

export class NodeRecord {
  /** @type {Presence} */ presence = "unknown";
  /** @type {Info | null} */ info = null;
  /** @type {Map<string, number>} */ stats = new Map();
  /** @type {Set<string>} Its topics that have arrived, and are still subscribed to. */
  heard = new Set();
  /** @type {string[]} Those that its daemon retains, and that the broker does not hand over. */
  unreadable = [];
  /** False once the broker has forbidden a ping. */
  mayAsk = true;
  /** When it last sent a message of its own accord or in answer, as against a replay. */
  heardAt = -Infinity;
  /** @type {Claim} */ #claim = "unknown";
  /** @type {Map<string, PanelRecord>} */ #panels = new Map();
  /** @type {Map<string, number>} Topics that were asked for by name and have not come. */
  #awaited = new Map();
  #askedAt = -Infinity;
  #unansweredSince = Infinity;
  #onlineSince = Infinity;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }

  /** Those that its `info` lists. */
  get panels() {
    return [...(this.info?.panels.keys() ?? [])].map((name) => this.panel(name));
  }

  /** Whether its daemon has `layer`, `hold` and the field `display`. */
  get isRecent() {
    return (this.info?.protocol ?? 0) >= 2;
  }

  /** @param {string} name */
  panel(name) {
    const panel = this.#panels.get(name) ?? new PanelRecord(this, name);
    this.#panels.set(name, panel);
    return panel;
  }

  /**
   * @param {string[]} path The topic, after the node.
   * @param {string} payload
   */
  receive(path, payload) {
    const topic = path.join("/");
    this.heard.add(topic);
    this.#awaited.delete(topic);
    if (topic === "status") this.#claim = parseClaim(payload);
    if (this.#claim === "offline") this.heardAt = -Infinity;
    if (topic === "stats") this.stats = parseStats(payload);
    if (topic === "info") this.info = payload === "" ? null : (parseInfo(payload) ?? this.info);
    if (path.length > 1) this.panel(path[0]).receive(path.slice(1), payload);
  }

  /** @param {number} now */
  spoke(now) {
    this.heardAt = now;
    this.#unansweredSince = Infinity;
  }

  /**
   * The broker has taken a ping for it.
   * @param {number} sentAt
   * @param {number} now
   */
  asked(sentAt, now) {
    this.#askedAt = now;
    if (this.heardAt < sentAt) this.#unansweredSince = Math.min(this.#unansweredSince, now);
  }

  /**
   * An answer to anyone counts, so further dashboards add little traffic.
   * @param {number} now
   */
  isDueToBeAsked(now) {
    const isQuiet = now - Math.max(this.heardAt, this.#askedAt) >= ASK_AFTER_MS;
    return isQuiet && this.mayAsk && this.#claim !== "offline" && Boolean(this.info?.panels.size);
  }

  /**
   * @param {string} topic
   * @param {number} now
   */
  expect(topic, now) {
    this.#awaited.set(topic, now);
  }

  /** @param {string} topic */
  outdate(topic) {
    const [name, kind] = topic.split("/");
    this.heard.delete(topic);
    if (!this.unreadable.includes(topic)) this.#awaited.delete(topic);
    // It may be emptied meanwhile, and then nothing is replayed.
    if (kind === "showing") this.panel(name).showing = "";
  }

  /** The retained topics that a wildcard should have brought, and that nobody has asked for yet. */
  lacking() {
    /** @param {string} topic */
    const isLacking = (topic) => !this.heard.has(topic) && !this.#awaited.has(topic);
    const lacking = ["info", "status"].filter(isLacking);
    const kinds = ["availability", "state", ...(this.isRecent ? ["layer"] : [])];
    for (const name of this.info?.panels.keys() ?? []) {
      const topics = kinds.map((kind) => `${name}/${kind}`).filter(isLacking);
      // A healthy panel has no `problem`, so its absence counts only beside another's.
      if (topics.length > 0) lacking.push(...topics, ...[`${name}/problem`].filter(isLacking));
    }
    return lacking;
  }

  disconnected() {
    this.presence = this.#claim = "unknown";
    this.mayAsk = true;
    this.heardAt = this.#askedAt = -Infinity;
    this.#unansweredSince = this.#onlineSince = Infinity;
    this.unreadable = [];
    this.heard.clear();
    this.#awaited.clear();
    for (const panel of this.#panels.values()) panel.disconnected();
  }

  /**
   * Draws the conclusions that time allows.
   * @param {number} now
   * @param {number} connectedAt
   * @param {boolean} pingsArrive If not, an unanswered one says nothing about the node.
   * @returns {boolean} Whether they changed.
   */
  review(now, connectedAt, pingsArrive) {
    const [presence, unreadable] = [this.presence, this.unreadable.join()];
    this.presence = this.#presence(now, connectedAt, pingsArrive);
    this.#onlineSince = this.presence === "online" ? Math.min(this.#onlineSince, now) : Infinity;
    this.unreadable = [...this.#awaited]
      .filter(([, since]) => now - Math.max(since, this.#onlineSince) > REPLAY_WITHIN_MS)
      .map(([topic]) => topic)
      .filter((topic) => this.#retains(topic));
    return presence !== this.presence || unreadable !== this.unreadable.join();
  }

  /** @type {(now: number, connectedAt: number, pingsArrive: boolean) => Presence} */
  #presence(now, connectedAt, pingsArrive) {
    if (this.heardAt === -Infinity && !this.heard.has("info")) {
      return now - connectedAt > ANSWER_WITHIN_MS ? "missing" : "unheard";
    }
    if (this.#claim === "offline") return "offline";
    if (pingsArrive && now - this.#unansweredSince > ANSWER_WITHIN_MS) return "silent";
    if (now - Math.max(this.heardAt, connectedAt) > SPEAKS_WITHIN_MS) return "silent";
    // A hidden tab asks nobody.
    const holdsFor = pingsArrive && this.mayAsk ? ANSWER_HOLDS_MS : SPEAKS_WITHIN_MS;
    return now - this.heardAt > holdsFor ? "unheard" : "online";
  }

  /**
   * Whether a daemon that is online surely has something there.
   * @param {string} topic
   */
  #retains(topic) {
    const [name, kind, value] = topic.split("/");
    const layout = this.info?.panels.get(name);
    if (!layout || !this.panel(name).isOnline) return false;
    if (kind === "value") return layout.values.some((held) => held.name === value);
    if (kind === "frame") return layout.publishesFrames;
    if (kind === "pages") return this.isRecent && layout.digits > 0;
    return kind === "state" || kind === "layer";
  }
}
