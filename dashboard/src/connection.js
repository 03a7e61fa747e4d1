// One broker, over WebSockets. Topics going in and out are relative to the prefix.

import mqtt from "mqtt";

/** @import { Settings } from "./settings.js" */
/** @typedef {"connecting" | "connected" | "unreachable" | "retrying" | "refused"} Status */
/** @typedef {"sent" | "forbidden" | "lost"} Fate What the broker made of a message. */
/**
 * @typedef {object} Listener
 * @property {(status: Status, problem: string) => void} status
 * @property {(levels: string[], payload: string, retained: boolean) => void} message
 * @property {(topics: string[]) => void} unwatched No more will come of these.
 */

// mosquitto replays 999 messages to a filter at QoS 0. At QoS 1 it replays 1,000 and those in
// flight, if these are fewer. So one filter names every node, and the rest is asked for by name.
const ROSTER = "+/status";
const MOST_IN_FLIGHT = 900;
// `entry` is left out, so that a code never reaches the browser. What changes often, such as
// `frame`, is watched only for the panels in sight.
const FILTERS = [
  ROSTER,
  "+/+/error",
  "+/+/pong",
  "+/+/key/+",
  "+/stats",
  "+/info",
  "+/+/availability",
  "+/+/problem",
  "+/+/state",
  "+/+/layer",
];
const OPTIONAL_FILTERS = ["+/+/problem", "+/+/layer"];
const NOT_AUTHORIZED = 135;
const LOGIN_REFUSALS = [4, 5, 134, NOT_AUTHORIZED];
const PLAIN_MQTT_PORTS = ["1883", "8883"];
// MQTT marks no end to a replay, so a subscription that only fetches is kept for this long.
const FETCH_MS = 10_000;
const REDIAL_MS = 2000;
// A link that has died is noticed as soon as a node that has.
const KEEPALIVE_SECONDS = 8;

/** @param {unknown} error */
const reasonCode = (error) => (error instanceof Error && "code" in error ? Number(error.code) : 0);

/** @param {Settings} settings */
function whyRefused({ username, password }) {
  if (password) return "The broker refused this user and password.";
  return `The broker asks for ${username ? "a password" : "a user and a password"}.`;
}

/**
 * A browser does not tell a page why a WebSocket failed to open.
 * @param {string} url
 */
function whyUnreachable(url) {
  const { port, protocol } = new URL(url);
  if (PLAIN_MQTT_PORTS.includes(port)) {
    return `Port ${port} is for plain MQTT. A browser needs the WebSocket port, often 9001.`;
  }
  const untrusted = protocol === "wss:" ? "the browser does not trust its certificate, " : "";
  return (
    `No WebSocket answers at ${url}: the broker is down, ${untrusted}or this is its plain MQTT ` +
    "port and not its WebSocket port. Trying again…"
  );
}

export class Connection {
  /** @type {import("mqtt").MqttClient | null} */ #client = null;
  /** @type {Set<string>} */ #watched = new Set();
  #hasConnected = false;
  #redial = 0;
  #settings;
  #prefix;
  #listener;

  /**
   * @param {Settings} settings
   * @param {Listener} listener
   */
  constructor(settings, listener) {
    this.#settings = settings;
    this.#prefix = `${settings.prefix}/`;
    this.#listener = listener;
    this.#dial(5);
    listener.status("connecting", "");
  }

  /** An MQTT 3.1.1 broker drops a forbidden message in silence. */
  get tellsWhatItForbids() {
    return this.#client?.options.protocolVersion === 5;
  }

  /**
   * Nothing is queued or sent again: a command must not arrive long after its moment.
   * @param {string} topic
   * @param {string} payload
   * @param {0 | 1} qos
   * @returns {Promise<Fate>}
   */
  async publish(topic, payload, qos = 1) {
    if (!this.#client?.connected) return "lost";
    try {
      await this.#client.publishAsync(this.#prefix + topic, payload, { qos });
      return "sent";
    } catch (error) {
      return reasonCode(error) === NOT_AUTHORIZED ? "forbidden" : "lost";
    }
  }

  /**
   * Has the broker replay these retained topics. A refusal leaves them unknown.
   * @param {string[]} topics
   */
  fetch(topics) {
    const client = this.#client;
    this.#change("subscribe", topics);
    if (topics.length === 0) return;
    setTimeout(() => client === this.#client && this.#change("unsubscribe", topics), FETCH_MS);
  }

  /**
   * Follows these topics in place of the last ones.
   * @param {string[]} topics
   * @returns {string[]} Those that are new, and will be replayed.
   */
  watch(topics) {
    const [old, wanted] = [this.#watched, new Set(topics)];
    const added = [...wanted].filter((topic) => !old.has(topic));
    const dropped = [...old].filter((topic) => !wanted.has(topic));
    this.#change("unsubscribe", dropped, () => this.#listener.unwatched(dropped));
    this.#change("subscribe", added);
    this.#watched = wanted;
    return added;
  }

  close() {
    const client = this.#client;
    clearTimeout(this.#redial);
    this.#client = null;
    this.#watched.clear();
    client?.end(true);
  }

  /**
   * @param {"subscribe" | "unsubscribe"} verb
   * @param {string[]} topics
   */
  #change(verb, topics, done = () => {}) {
    if (topics.length === 0 || !this.#client?.connected) return;
    this.#client[verb](topics.map((topic) => this.#prefix + topic), done);
  }

  /**
   * Each attempt has a client of its own, which has nothing left to send from the last.
   * @param {4 | 5} protocolVersion
   */
  #dial(protocolVersion) {
    let awaitsLogin = false;
    const client = mqtt.connect(new URL(this.#settings.url).href, {
      username: this.#settings.username || undefined,
      password: this.#settings.password || undefined,
      clientId: `segpanel-web-${Math.random().toString(36).slice(2, 12)}`,
      protocolVersion,
      properties: { receiveMaximum: MOST_IN_FLIGHT },
      keepalive: KEEPALIVE_SECONDS,
      connectTimeout: 10_000,
      reconnectPeriod: 0,
      resubscribe: false,
      createWebsocket: (url, protocols) =>
        Object.assign(new WebSocket(url, protocols), { onopen: () => (awaitsLogin = true) }),
    });
    const isCurrent = () => client === this.#client;
    this.#client = client;
    client.on("connect", () => {
      awaitsLogin = false;
      this.#subscribe(client);
    });
    client.on("close", () => isCurrent() && this.#lost(awaitsLogin && protocolVersion === 5));
    client.on("error", (error) => {
      if (!isCurrent() || !awaitsLogin || !LOGIN_REFUSALS.includes(reasonCode(error))) return;
      this.#refused(whyRefused(this.#settings));
    });
    client.on("message", (topic, payload, { retain }) => {
      const levels = topic.slice(this.#prefix.length).split("/");
      if (isCurrent()) this.#listener.message(levels, payload.toString(), retain);
    });
  }

  /**
   * One filter at a time: a large fleet's retained messages would overflow the broker's queue.
   * @param {import("mqtt").MqttClient} client
   */
  async #subscribe(client) {
    for (const levels of FILTERS) {
      const filter = this.#prefix + levels;
      // NATS, which has only 3.1.1, keeps replicated state for a subscription at QoS 1.
      const qos = levels === ROSTER && client.options.protocolVersion === 5 ? 1 : 0;
      const refusal = await client.subscribeAsync(filter, { qos }).then(() => null, (e) => e);
      if (client !== this.#client || !client.connected) return;
      if (refusal && !OPTIONAL_FILTERS.includes(levels)) {
        this.#refused(`The broker does not let this login read ${filter}.`);
        return;
      }
    }
    this.#hasConnected = true;
    this.#listener.status("connected", "");
  }

  /** @param {boolean} mayLackMqtt5 */
  #lost(mayLackMqtt5) {
    const { url } = this.#settings;
    this.close();
    if (mayLackMqtt5) {
      this.#dial(4);
      return;
    }
    this.#redial = window.setTimeout(() => this.#dial(5), REDIAL_MS);
    if (!this.#hasConnected) this.#listener.status("unreachable", whyUnreachable(url));
    else this.#listener.status("retrying", `No connection to ${url}. Trying again…`);
  }

  /** @param {string} problem */
  #refused(problem) {
    this.close();
    this.#listener.status("refused", problem);
  }
}
