// One use of one broker: takes its messages to the fleet and the views.

import { Connection } from "./connection.js";
import { Fleet } from "./fleet.js";
import { parseKeyEvent, parseRefusal } from "./payloads.js";
import { ActivityView } from "./views/activity.js";
import { FleetView } from "./views/fleet.js";

/** @import { Listener, Status } from "./connection.js" */
/** @import { Settings } from "./settings.js" */

const TIDY_EVERY_MS = 500;
const TOPICS_PER_FETCH = 500;

export class Session {
  #fleet = new Fleet();
  #activity = new ActivityView();
  #view;
  #connection;
  #tidying = setInterval(() => this.#tidy(), TIDY_EVERY_MS);

  /**
   * @param {Settings} settings
   * @param {Listener["status"]} showStatus
   */
  constructor(settings, showStatus) {
    this.#view = new FleetView(this.#fleet, settings.prefix, (topic, payload) =>
      this.#publish(topic, payload),
    );
    this.#connection = new Connection(settings, {
      message: (levels, payload, retained) => this.#receive(levels, payload, retained),
      status: (status, problem) => {
        this.#follow(status);
        showStatus(status, problem);
      },
    });
  }

  close() {
    clearInterval(this.#tidying);
    this.#view.close();
    this.#activity.clear();
    this.#connection.close();
  }

  /** @type {import("./remote.js").Publish} */
  #publish(topic, payload) {
    return this.#connection.publish(topic, payload);
  }

  /** @param {Status} status */
  #follow(status) {
    if (status === "connected") this.#fleet.connected(Date.now());
    else this.#fleet.disconnected();
    this.#view.setConnected(status === "connected");
  }

  #tidy() {
    this.#connection.fetch(this.#fleet.takeMissing(TOPICS_PER_FETCH));
    for (const node of this.#fleet.forgetSilent(Date.now())) this.#view.invalidate(node);
  }

  /** @type {Listener["message"]} */
  #receive(levels, payload, retained) {
    const [node, name, kind] = levels;
    if (kind === "key" || kind === "error" || kind === "pong") {
      // An event that someone retained is not news.
      if (!retained) this.#receiveEvent(levels, payload);
      return;
    }
    this.#fleet.receive(levels, payload);
    this.#view.invalidate(node);
    if (!kind && name === "status" && payload === "online") this.#askForStats(node);
  }

  /**
   * @param {string[]} levels
   * @param {string} payload
   */
  #receiveEvent([node, name, kind], payload) {
    const panel = this.#view.panel(node, name);
    const keyEvent = kind === "key" && parseKeyEvent(payload);
    const refusal = kind === "error" && parseRefusal(payload);
    if (keyEvent) {
      this.#activity.addKeyEvent(`${node}/${name}`, keyEvent);
      panel?.showKeyEvent(keyEvent);
    } else if (refusal) {
      this.#activity.addRefusal(`${node}/${name}`, refusal);
      panel?.remote.report(`Refused: ${refusal.cause}`);
      this.#view.groups.refused(`${node}/${name}`, refusal);
    } else if (kind === "pong") {
      if (panel?.remote.pong(payload)) this.#askForStats(node);
      else this.#view.groups.pong(`${node}/${name}`, payload);
    }
  }

  /** @param {string} node */
  #askForStats(node) {
    this.#publish(`${node}/stats/set`, "");
  }
}
