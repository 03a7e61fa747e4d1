// One command to a panel or a group, and what each panel made of it.

import { ANSWER_WITHIN_MS } from "./records.js";
import { whyUnseen } from "./words.js";

/** @import { Connection, Fate } from "./connection.js" */
/** @import { Refusal } from "./payloads.js" */
/** @import { PanelRecord } from "./records.js" */
/** @typedef {{ page: string } | "notification"} Content What the command should bring in sight. */
/** @typedef {{ path: string, payload: string, content?: Content }} Request */
/** @typedef {{ address: string, members: PanelRecord[] }} Target A panel or a group. */
/**
 * `over` is for a hindrance that has ended, `covered` for one that came later, and `missed` for a
 * panel that is back without it.
 * @typedef {"refused" | "missing" | "missed" | "unseen" | "over" | "covered" | "awaited"} Setback
 * @typedef {{ kind: Setback | "shown" | "taken", why: string }} Verdict
 */

/**
 * @param {string} base A panel's or a group's topic.
 * @param {string} path Empty for the command that takes a JSON object.
 */
export const commandTopic = (base, path) => (path ? `${base}/${path}/set` : `${base}/set`);

export const newToken = () => Math.random().toString(36).slice(2);

/** @type {(kind: Verdict["kind"], why?: string) => Verdict} */
const verdict = (kind, why = "") => ({ kind, why });

/** @param {PanelRecord} panel */
function whyAway({ node: { presence } }) {
  if (presence === "silent") return "no answer";
  return presence === "offline" || presence === "missing" ? presence : "";
}

export class Command {
  /** @type {Fate | "sending" | "unconfirmable"} The last: the broker forbids only the ping. */
  fate = "sending";
  sentAt = performance.now();
  #token = newToken();
  /** @type {Map<PanelRecord, Verdict>} As things stood when each answered. */
  #answers = new Map();
  /** @type {Map<PanelRecord, { ahead: number, waiting: number }>} Its place in each queue. */
  #places = new Map();
  /** @type {Set<PanelRecord>} */ #wereAway = new Set();
  #members;
  #topic;
  #address;
  #request;

  /**
   * @param {Target} target
   * @param {Request} request
   */
  constructor({ address, members }, request) {
    this.#address = address;
    this.#topic = commandTopic(address, request.path);
    this.#request = request;
    this.#members = new Map(members.map((panel) => [panel.address, panel]));
  }

  /**
   * A panel answers the ping once it has shown or refused the command. MQTT keeps no order between
   * topics, so the ping leaves once the broker has the command.
   * @param {Connection} connection
   */
  async send(connection) {
    const fate = await connection.publish(this.#topic, this.#request.payload);
    if (fate !== "sent") {
      this.fate = fate;
      return;
    }
    const pingedAt = performance.now();
    const pingFate = await connection.publish(commandTopic(this.#address, "ping"), this.#token);
    this.fate = pingFate === "forbidden" ? "unconfirmable" : pingFate;
    if (pingFate !== "sent") return;
    for (const { node } of this.#members.values()) node.asked(pingedAt, performance.now());
  }

  /**
   * @param {string} address
   * @param {Refusal} refusal
   * @param {string} prefix
   */
  refused(address, { topic, payload, cause, isHint }, prefix) {
    const panel = this.#members.get(address);
    if (!panel || isHint || topic !== `${prefix}/${this.#topic}`) return;
    // An older daemon does not quote the payload.
    if (panel.node.isRecent && payload !== this.#request.payload) return;
    this.#answer(panel, verdict("refused", cause));
  }

  /**
   * @param {string} address
   * @param {string} token
   */
  pong(address, token) {
    const panel = this.#members.get(address);
    if (!panel || token !== this.#token) return;
    const why = this.#hindrance(panel);
    const isShown = this.#request.content && panel.layer;
    this.#answer(panel, why ? verdict("unseen", why) : verdict(isShown ? "shown" : "taken"));
  }

  /**
   * What is true of it now, for each panel.
   * @param {number} now
   * @returns {[PanelRecord, Verdict][]}
   */
  verdicts(now) {
    return [...this.#members.values()].map((panel) => [panel, this.#verdict(panel, now)]);
  }

  /**
   * @param {PanelRecord} panel
   * @param {Verdict} answer
   */
  #answer(panel, answer) {
    if (!this.#answers.has(panel)) this.#answers.set(panel, answer);
  }

  /** @param {PanelRecord} panel */
  #hindrance(panel) {
    const { content } = this.#request;
    const isQueued = content === "notification" && this.#notificationsAhead(panel) > 0;
    if (whyAway(panel)) return whyAway(panel);
    if (panel.availability === "offline") return "chip not answering";
    const why = content ? whyUnseen(panel, content) : "";
    return why || (isQueued ? "queued behind another notification" : "");
  }

  /**
   * It is the last in the queue when the panel answers, and moves up as the queue shortens.
   * @param {PanelRecord} panel
   */
  #notificationsAhead(panel) {
    const waiting = panel.state?.waiting ?? 0;
    const before = this.#places.get(panel) ?? { ahead: waiting, waiting };
    const ahead = before.ahead - Math.max(0, before.waiting - waiting);
    this.#places.set(panel, { ahead, waiting });
    return ahead;
  }

  /** @type {(panel: PanelRecord, now: number) => Verdict} */
  #verdict(panel, now) {
    const answer = this.#answers.get(panel);
    if (answer?.kind === "unseen") {
      const why = this.#hindrance(panel);
      if (!why) this.#answers.set(panel, verdict("over"));
      return verdict(why ? "unseen" : "over", why);
    }
    if (answer?.kind === "shown" && this.#hindrance(panel)) {
      this.#answers.set(panel, verdict("covered", this.#hindrance(panel)));
      return this.#verdict(panel, now);
    }
    if (answer) return answer;
    if (whyAway(panel)) {
      this.#wereAway.add(panel);
      return verdict("missing", whyAway(panel));
    }
    if (now - this.sentAt < ANSWER_WITHIN_MS) return verdict("awaited");
    return this.#wereAway.has(panel) ? verdict("missed") : verdict("missing", "no answer");
  }
}
