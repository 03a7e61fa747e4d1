// One use of one broker: takes its messages to the fleet and the views.

import { Connection } from "./connection.js";
import { Fleet } from "./fleet.js";
import { parseKeyEvent, parseRefusal } from "./payloads.js";
import { RollCall } from "./roll-call.js";
import { keepNodes, keptNodes } from "./storage.js";
import { ActivityView } from "./views/activity.js";
import { Sheet } from "./views/sheet.js";
import { Wall } from "./views/wall.js";

/** @import { Listener, Status } from "./connection.js" */
/** @import { Settings } from "./settings.js" */

const TICK_MS = 500;
const TOPICS_PER_FETCH = 500;

export class Session {
  #activity = new ActivityView();
  #ticking = setInterval(() => this.#tick(), TICK_MS);
  #drawing = 0;
  #isRosterKept = true;
  #settings;
  #fleet;
  #connection;
  #rollCall;
  #wall;
  #sheet;

  /**
   * @param {Settings} settings
   * @param {Listener["status"]} showStatus
   */
  constructor(settings, showStatus) {
    const redraw = () => this.#schedule();
    this.#settings = settings;
    this.#fleet = new Fleet(keptNodes(settings));
    this.#connection = new Connection(settings, {
      message: (levels, payload, retained) => this.#receive(levels, payload, retained),
      unwatched: (topics) => this.#fleet.outdate(topics),
      status: (status, problem) => {
        this.#follow(status);
        showStatus(status, problem);
      },
    });
    const context = { fleet: this.#fleet, connection: this.#connection, settings, redraw };
    this.#rollCall = new RollCall(this.#fleet, this.#connection);
    this.#sheet = new Sheet(context);
    this.#wall = new Wall(context, this.#sheet);
    onpagehide = () => this.#keepRoster();
  }

  close() {
    clearInterval(this.#ticking);
    onpagehide = null;
    this.#sheet.close();
    this.#connection.close();
    this.#wall.close();
    this.#activity.clear();
    cancelAnimationFrame(this.#drawing);
    this.#drawing = -1; // A command that the closing cuts short must draw nothing.
  }

  /** @param {Status} status */
  #follow(status) {
    if (status === "connecting") return;
    if (status === "refused") this.#sheet.close();
    if (status !== "connected") this.#fleet.disconnected();
    else this.#fleet.connected(performance.now(), this.#connection.tellsWhatItForbids);
    this.#tick();
  }

  #tick() {
    this.#schedule();
    if (this.#fleet.connectedAt === null) return;
    const lacking = this.#fleet.lacking(TOPICS_PER_FETCH);
    this.#connection.fetch(lacking);
    this.#fleet.expect(lacking, performance.now());
    this.#fleet.review(performance.now());
    if (!document.hidden) this.#rollCall.call(this.#wall.nodesInSight);
    this.#keepRoster();
    this.#watch();
  }

  #keepRoster() {
    if (!this.#isRosterKept) keepNodes(this.#settings, this.#fleet.described);
    this.#isRosterKept = true;
  }

  /** Changes are drawn together, once a screen refresh. */
  #schedule() {
    this.#drawing ||= requestAnimationFrame(() => {
      this.#drawing = 0;
      if (this.#wall.draw(this.#fleet.takeChanged())) this.#isRosterKept = false;
      this.#sheet.draw();
      this.#watch();
    });
  }

  #watch() {
    if (this.#fleet.connectedAt === null) return;
    const topics = document.hidden ? [] : [...this.#wall.topics, ...this.#sheet.topics];
    this.#fleet.expect(this.#connection.watch(topics), performance.now());
  }

  /** @type {Listener["message"]} */
  #receive(levels, payload, retained) {
    this.#fleet.receive(levels, payload, retained, performance.now());
    // An event that someone retained is not news.
    if (!retained) this.#receiveEvent(levels, payload);
    this.#schedule();
  }

  /**
   * @param {string[]} levels
   * @param {string} payload
   */
  #receiveEvent([node, name, kind], payload) {
    const address = `${node}/${name}`;
    const keyEvent = kind === "key" && parseKeyEvent(payload);
    const refusal = kind === "error" && parseRefusal(payload);
    if (keyEvent) {
      this.#activity.addKeyEvent(address, keyEvent);
      this.#sheet.showKeyEvent(address, keyEvent);
    } else if (refusal) {
      this.#activity.addRefusal(address, refusal);
      this.#sheet.desk?.refused(address, refusal);
    } else if (kind === "pong") {
      this.#rollCall.pong(payload);
      this.#sheet.desk?.pong(address, payload);
    }
  }
}
