// Sends the commands of one panel or group, and keeps each result beside its control.

import { Command, commandTopic } from "../command.js";
import { Note, html } from "../dom.js";
import { describeResult } from "../results.js";
import { remark } from "../words.js";

/** @import { Content, Request, Target } from "../command.js" */
/** @import { Refusal } from "../payloads.js" */
/** @import { Remark } from "../words.js" */
/** @import { Context } from "./sheet.js" */

const SUCCESS_STAYS_MS = 4000;
// A setback, or a group's list of names, takes longer to read.
const RESULT_STAYS_MS = 30_000;
// With less of the screen left under its controls, a result stands above them.
const FOLD_PX = 36;

/** Controls that share a place for their result. */
export class Block {
  note = new Note();
  element = html("div", { class: "block" }, this.note.element);
  #resting = remark("");
  /** @type {Remark | null} */ #result = null;
  #desk;

  /** @param {Desk} desk */
  constructor(desk) {
    this.#desk = desk;
    this.element.addEventListener("input", () => desk.withdraw(this));
  }

  get isWaiting() {
    return this.#result?.tone === "plain";
  }

  /** Whether every panel that it reaches has `hold` and the field `display`. */
  get isRecent() {
    return this.#desk.target.members.every(({ node }) => node.isRecent);
  }

  /** @param {HTMLElement[]} rows */
  holding(...rows) {
    this.note.element.before(...rows);
    return this.element;
  }

  /**
   * @param {string} path The topic between the panel and "set".
   * @param {string} payload
   * @param {Content} [content]
   */
  send(path, payload, content) {
    this.#desk.send(this, { path, payload, content });
  }

  /**
   * For what only carries on the last command.
   * @param {string} path
   * @param {string} payload
   */
  sendUnwatched(path, payload) {
    this.#desk.connection.publish(commandTopic(this.#desk.target.address, path), payload);
  }

  /** @param {Remark} resting What stands there between results. */
  rest(resting) {
    this.#resting = resting;
    this.show(this.#result);
  }

  /** @param {Remark | null} result */
  show(result) {
    // That a set-point was taken must not hide that its device has yet to agree.
    const yields = result?.tone === "good" && this.#resting.tone === "unsure";
    this.#result = result;
    const { element } = this.note;
    const isOffScreen = result && element.getBoundingClientRect().top > innerHeight - FOLD_PX;
    element.classList.toggle("above", Boolean(isOffScreen));
    this.note.say(result && !yields ? result : this.#resting);
  }
}

export class Desk {
  /** @type {Map<Block, { command: Command, text: string, since: number, isOpen: boolean }>} */
  #results = new Map();
  #context;

  /**
   * @param {Context} context
   * @param {Target} target
   */
  constructor(context, target) {
    this.#context = context;
    this.connection = context.connection;
    this.target = target;
  }

  /** @param {(block: Block) => HTMLElement[]} makeRows */
  block(makeRows) {
    const block = new Block(this);
    return block.holding(...makeRows(block));
  }

  /**
   * A new command may undo the cause of an earlier result, so those that are in go.
   * @param {Block} block
   * @param {Request} request
   */
  send(block, request) {
    for (const [other, { isOpen }] of this.#results) {
      if (other === block || !isOpen) this.withdraw(other);
    }
    const command = new Command(this.target, request);
    this.#results.set(block, { command, text: "", since: command.sentAt, isOpen: true });
    command.send(this.connection).then(this.#context.redraw);
    this.draw();
  }

  /** @param {Block} block */
  withdraw(block) {
    this.#results.delete(block);
    block.show(null);
  }

  /**
   * @param {string} address
   * @param {Refusal} refusal
   */
  refused(address, refusal) {
    const { prefix } = this.#context.settings;
    for (const { command } of this.#results.values()) command.refused(address, refusal, prefix);
  }

  /**
   * @param {string} address
   * @param {string} token
   */
  pong(address, token) {
    for (const { command } of this.#results.values()) command.pong(address, token);
  }

  draw() {
    const now = performance.now();
    const { connectedAt } = this.#context.fleet;
    const isGroup = this.target.address.startsWith("group/");
    for (const [block, result] of this.#results) {
      const { command } = result;
      // A new connection has heard nothing of it.
      const isCutOff = command.sentAt < (connectedAt ?? Infinity);
      if (isCutOff && result.isOpen) command.fate = "lost";
      const verdicts = command.verdicts(now);
      const words = describeResult(command, verdicts, isGroup);
      const isAwaited = command.fate === "sent" && verdicts.some(([, v]) => v.kind === "awaited");
      result.isOpen = command.fate === "sending" || isAwaited;
      const lifetime = words.tone === "good" && !isGroup ? SUCCESS_STAYS_MS : RESULT_STAYS_MS;
      if (words.text !== result.text) Object.assign(result, { text: words.text, since: now });
      const isOld = now - result.since > lifetime && !block.note.isBeingRead;
      if (isOld || (isCutOff && command.fate !== "lost")) this.withdraw(block);
      else block.show(words.text ? words : null);
    }
  }
}
