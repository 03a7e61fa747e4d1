// Commands to one panel or group, and what became of them.

/** @typedef {(topic: string, payload: string) => boolean} Publish */

const ANSWER_WITHIN_MS = 5000;
const NO_ANSWER = "No answer from the node. Does the broker let you publish to it?";

/**
 * @param {string} base A panel's or a group's topic.
 * @param {string} path Empty for the command that takes a JSON object.
 */
export const commandTopic = (base, path) => (path ? `${base}/${path}/set` : `${base}/set`);

export class Remote {
  /** Why the last command failed, or "". */
  problem = "";
  #publish;
  #topic;
  #changed;
  #token = "";
  #timer = 0;
  /** @type {Set<string>} */ #unreleased = new Set();

  /**
   * @param {Publish} publish
   * @param {string} topic The panel's or the group's.
   * @param {() => void} changed
   */
  constructor(publish, topic, changed) {
    this.#publish = publish;
    this.#topic = topic;
    this.#changed = changed;
  }

  /**
   * A broker drops a forbidden message in silence, so a ping follows each command.
   * @param {string} path The topic between the panel and "set".
   * @param {string} payload
   */
  send(path, payload) {
    if (!this.#publish(commandTopic(this.#topic, path), payload)) {
      this.report("Not sent: there is no connection to the broker.");
      return false;
    }
    this.report("");
    this.#token = Math.random().toString(36);
    this.#publish(commandTopic(this.#topic, "ping"), this.#token);
    this.#timer ||= window.setTimeout(() => this.#unanswered(), ANSWER_WITHIN_MS);
    return true;
  }

  /**
   * @param {string} key
   * @param {"down" | "up" | "tap"} motion
   */
  simulate(key, motion) {
    if (!this.send(`simulate/${key}`, motion) && motion === "up") this.#unreleased.add(key);
  }

  /** Lets go of keys that were released during an outage, which would repeat for ever. */
  resume() {
    const keys = [...this.#unreleased];
    this.#unreleased.clear();
    for (const key of keys) this.simulate(key, "up");
  }

  /**
   * @param {string} token
   * @returns {boolean} Whether it answers our last command.
   */
  pong(token) {
    if (token !== this.#token) return false;
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (this.problem === NO_ANSWER) this.report("");
    return true;
  }

  /** @param {string} problem */
  report(problem) {
    this.problem = problem;
    this.#changed();
  }

  #unanswered() {
    this.#timer = 0;
    if (!this.problem) this.report(NO_ANSWER);
  }
}
