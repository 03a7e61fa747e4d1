// One broker, over WebSockets. Topics going in and out are relative to the prefix.

import mqtt from "mqtt";

/** @import { Settings } from "./settings.js" */
/** @typedef {"connecting" | "connected" | "retrying" | "refused"} Status */
/**
 * @typedef {object} Listener
 * @property {(status: Status, problem: string) => void} status
 * @property {(levels: string[], payload: string, retained: boolean) => void} message
 */

// `entry` is left out, so that a code never reaches the browser. `status` is last, so that a node
// is not online before its panels are known and its answers can be heard.
const FILTERS = [
  "+/+/error",
  "+/+/pong",
  "+/+/key/+",
  "+/stats",
  "+/info",
  "+/+/availability",
  "+/+/state",
  "+/+/frame",
  "+/+/problem",
  "+/+/showing",
  "+/status",
];
// The page works without these, for a login that may not read them.
const OPTIONAL_FILTERS = ["+/+/problem", "+/+/showing"];
const LOGIN_REFUSALS = [4, 5];
// MQTT marks no end to a replay, so a subscription that only fetches is kept for this long.
const FETCH_MS = 10_000;

export class Connection {
  #client;
  #prefix;
  /** @type {Listener | null} */ #listener;

  /**
   * @param {Settings} settings
   * @param {Listener} listener
   */
  constructor(settings, listener) {
    this.#prefix = `${settings.prefix}/`;
    this.#listener = listener;
    this.#client = mqtt.connect(new URL(settings.url).href, {
      username: settings.username || undefined,
      password: settings.password || undefined,
      clientId: `segpanel-web-${Math.random().toString(36).slice(2, 12)}`,
      keepalive: 15,
      connectTimeout: 10_000,
      reconnectPeriod: 2000,
      reconnectOnConnackError: true,
      resubscribe: false,
    });
    this.#client.on("connect", () => this.#subscribe());
    this.#client.on("close", () => this.#lost(settings.url));
    this.#client.on("error", (error) => this.#failed(error));
    this.#client.on("message", (topic, payload, { retain }) => {
      const levels = topic.slice(this.#prefix.length).split("/");
      this.#listener?.message(levels, payload.toString(), retain);
    });
    listener.status("connecting", "");
  }

  /**
   * Nothing is queued or sent again: a command must not arrive long after its moment.
   * @param {string} topic
   * @param {string} payload
   * @returns {boolean} Whether it was sent.
   */
  publish(topic, payload) {
    if (!this.#listener || !this.#client.connected) return false;
    this.#client.publish(this.#prefix + topic, payload);
    return true;
  }

  /**
   * Has the broker replay these retained topics. A refusal leaves them unknown.
   * @param {string[]} topics
   */
  fetch(topics) {
    const names = topics.map((topic) => this.#prefix + topic);
    if (names.length === 0 || !this.#client.connected) return;
    this.#client.subscribe(names, () => {
      setTimeout(() => this.#client.connected && this.#client.unsubscribe(names), FETCH_MS);
    });
  }

  close() {
    this.#listener = null;
    this.#client.end(true);
  }

  /** One filter at a time: a large fleet's retained messages would overflow the broker's queue. */
  async #subscribe() {
    for (const levels of FILTERS) {
      const filter = this.#prefix + levels;
      try {
        await this.#client.subscribeAsync(filter);
      } catch {
        if (this.#client.connected && OPTIONAL_FILTERS.includes(levels)) continue;
        if (this.#client.connected) this.#refused(`The broker does not let you read ${filter}.`);
        return;
      }
    }
    this.#listener?.status("connected", "");
  }

  /** @param {string} url */
  #lost(url) {
    this.#listener?.status("retrying", `No connection to ${url}. Trying again…`);
  }

  /** @param {Error} error */
  #failed(error) {
    if ("code" in error && LOGIN_REFUSALS.includes(Number(error.code))) {
      this.#refused("The broker refused this user and password.");
    }
  }

  /** @param {string} problem */
  #refused(problem) {
    this.#listener?.status("refused", problem);
    this.close();
  }
}
