// Asks the nodes that have been quiet whether they are there. A retained `online` is only a claim.

import { commandTopic, newToken } from "./command.js";

/** @import { Connection } from "./connection.js" */
/** @import { Fleet } from "./fleet.js" */
/** @import { NodeRecord } from "./records.js" */

// This paces a large fleet's answers, and leaves room for commands under HiveMQ's limit of 10.
const BATCHES_IN_FLIGHT = 8;
// In 3.1.1 an acknowledgement says only that all before it has arrived, and NATS replicates each
// message that asks for one. In MQTT 5 it says whether this node may be pinged.
const PINGS_A_BATCH_IN_311 = 25;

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
    const size = this.#connection.tellsWhatItForbids ? 1 : PINGS_A_BATCH_IN_311;
    const work = async () => {
      /** @type {NodeRecord[]} */
      const batch = [];
      for (const node of queue) {
        if (node.isDueToBeAsked(performance.now())) batch.push(node);
        if (batch.length === size) await this.#ask(batch.splice(0));
      }
      await this.#ask(batch);
    };
    await Promise.all(Array.from({ length: BATCHES_IN_FLIGHT }, work));
    this.#isCalling = false;
  }

  /** @param {string} token */
  pong(token) {
    if (token === this.#token) this.#fleet.pingsArrive = true;
  }

  /** @param {NodeRecord[]} nodes */
  async #ask(nodes) {
    const sentAt = performance.now();
    const pings = nodes.map((node) => {
      const topic = commandTopic(node.panels[0].address, "ping");
      return this.#connection.publish(topic, this.#token, node === nodes.at(-1) ? 1 : 0);
    });
    const fate = await pings.at(-1);
    for (const node of nodes) {
      if (fate === "sent") node.asked(sentAt, performance.now());
      if (fate === "forbidden") node.mayAsk = false;
    }
  }
}
