// What is known of every node. It does no I/O and reads no clock.

import { NodeRecord } from "./records.js";

/** @import { Info } from "./payloads.js" */

const EVENTS = ["key", "error", "pong"];

export class Fleet {
  /** @type {Map<string, NodeRecord>} */ nodes = new Map();
  /** @type {number | null} */ connectedAt = null;
  /** Whether anything has come from the broker on the present connection. */
  hasHeard = false;
  /** Whether the broker is known to pass this login's pings on, or to say when it does not. */
  pingsArrive = false;
  /** @type {Set<NodeRecord>} */ #changed = new Set();

  /** @param {Map<string, Info>} known The nodes of an earlier visit. */
  constructor(known) {
    for (const [name, info] of known) {
      const node = this.#node(name);
      node.info = info;
      this.#changed.add(node);
    }
  }

  /** The nodes that have said what they are. */
  get described() {
    return [...this.nodes.values()].filter((node) => node.info);
  }

  /**
   * @param {string[]} levels The topic, after the prefix.
   * @param {string} payload
   * @param {boolean} retained
   * @param {number} now
   */
  receive([name, ...path], payload, retained, now) {
    const node = this.#node(name);
    this.hasHeard = true;
    if (!EVENTS.includes(path[1])) {
      node.receive(path, payload);
      this.#changed.add(node);
    }
    // The broker sends a will, and anyone may clear a topic.
    const isWill = path.length === 1 && path[0] === "status" && payload !== "online";
    if (!retained && payload !== "" && !isWill) node.spoke(now);
    this.#review(node, now);
  }

  /**
   * @param {number} now
   * @param {boolean} pingsArrive
   */
  connected(now, pingsArrive) {
    this.connectedAt = now;
    this.pingsArrive = pingsArrive;
    this.review(now);
  }

  /** What was on show stays, but nothing is known to be online any more. */
  disconnected() {
    this.connectedAt = null;
    this.hasHeard = false;
    for (const node of this.nodes.values()) {
      node.disconnected();
      this.#changed.add(node);
    }
  }

  /** @param {number} now */
  review(now) {
    for (const node of this.nodes.values()) this.#review(node, now);
  }

  /**
   * These topics have just been subscribed to by name.
   * @param {string[]} topics
   * @param {number} now
   */
  expect(topics, now) {
    for (const topic of topics) {
      const [name, ...path] = topic.split("/");
      this.#node(name).expect(path.join("/"), now);
    }
  }

  /** @param {string[]} topics These may change unseen from now on. */
  outdate(topics) {
    for (const topic of topics) {
      const [name, ...path] = topic.split("/");
      this.#node(name).outdate(path.join("/"));
      this.#changed.add(this.#node(name));
    }
  }

  /**
   * A broker may replay only part of what a wildcard matches: mosquitto stops at 1,000 messages.
   * @param {number} enough No further node is added once there are this many topics.
   * @returns {string[]} Topics to ask for by name.
   */
  lacking(enough) {
    /** @type {string[]} */
    const topics = [];
    for (const [name, node] of this.nodes) {
      if (topics.length >= enough) break;
      topics.push(...node.lacking().map((topic) => `${name}/${topic}`));
    }
    return topics;
  }

  /** @param {NodeRecord[]} nodes Only those that are missing go. */
  dismiss(nodes) {
    for (const node of nodes.filter(({ presence }) => presence === "missing")) {
      node.info = null;
      this.#changed.add(node);
    }
  }

  /** The nodes of which something has changed since the last call. */
  takeChanged() {
    const changed = this.#changed;
    this.#changed = new Set();
    return changed;
  }

  /** @param {string} name */
  #node(name) {
    const node = this.nodes.get(name) ?? new NodeRecord(name);
    this.nodes.set(name, node);
    return node;
  }

  /**
   * @param {NodeRecord} node
   * @param {number} now
   */
  #review(node, now) {
    if (this.connectedAt === null) return;
    if (node.review(now, this.connectedAt, this.pingsArrive)) this.#changed.add(node);
  }
}
