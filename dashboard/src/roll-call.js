// Asks the nodes that have been quiet whether they are there. A retained `online` is only a claim.

import { commandTopic, newToken } from "./command.js";

/** @import { Connection } from "./connection.js" */
/** @import { Fleet } from "./fleet.js" */
/** @import { NodeRecord } from "./records.js" */

// This paces a large fleet's answers, and leaves room for commands under HiveMQ's limit of 10.
const PINGS_IN_FLIGHT = 8;

export class RollCall {
  #token = newToken();
  #isCalling = false;
  #fleet;
  #connection;

  /**
   * @param {Fleet} fleet
   * @param {Connection} connection
   */
  constructor(fleet, connection) {
    this.#fleet = fleet;
    this.#connection = connection;
  }

  /** @param {NodeRecord[]} inSight These go first. */
  async call(inSight) {
    if (this.#isCalling) return;
    this.#isCalling = true;
    const queue = new Set([...inSight, ...this.#fleet.nodes.values()]).values();
    const work = async () => {
      for (const node of queue) if (node.isDueToBeAsked(performance.now())) await this.#ask(node);
    };
    await Promise.all(Array.from({ length: PINGS_IN_FLIGHT }, work));
    this.#isCalling = false;
  }

  /** @param {string} token */
  pong(token) {
    if (token === this.#token) this.#fleet.pingsArrive = true;
  }

  /** @param {NodeRecord} node */
  async #ask(node) {
    const [sentAt, topic] = [performance.now(), commandTopic(node.panels[0].address, "ping")];
    const fate = await this.#connection.publish(topic, this.#token);
    if (fate === "sent") node.asked(sentAt, performance.now());
    if (fate === "forbidden") node.mayAsk = false;
  }
}
