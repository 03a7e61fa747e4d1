// Commands to every panel of a group.

import { byId, disclosure, html, setChildren, setText } from "../dom.js";
import { Remote } from "../remote.js";
import { contentForms, notifyForm, pageForm, textForm, turnButtons } from "./compose.js";
import { groupControls } from "./controls.js";
import { groupTopicList } from "./topics.js";

/** @import { Layout, Refusal } from "../payloads.js" */
/** @import { Publish } from "../remote.js" */

class Group {
  /** @type {Layout[]} */ members = [];
  /** @type {Set<string>} */ #answered = new Set();
  #answers = html("p", { class: "muted answers", role: "status" });
  #problem = html("p", { class: "notice", role: "alert" });

  /**
   * @param {string} prefix
   * @param {string} name
   * @param {Publish} publish
   */
  constructor(prefix, name, publish) {
    /** @type {Publish} */
    const publishAfresh = (topic, payload) => {
      this.#answered.clear();
      setText(this.#answers, "");
      return publish(topic, payload);
    };
    const report = () => setText(this.#problem, remote.problem);
    const remote = new Remote(publishAfresh, `group/${name}`, report);
    const abilities = () => [...new Set(this.members.flatMap((layout) => layout.abilities))];
    const pages = () => [...new Set(this.members.flatMap((layout) => layout.pages))];
    this.remote = remote;
    this.element = disclosure(`Group ${name}`, () => [
      textForm(remote),
      this.#answers,
      this.#problem,
      disclosure("Clock, countdown, bar", () => contentForms(remote)),
      disclosure("Pages", () => [turnButtons(remote, pages()), pageForm(remote)]),
      disclosure("Notification", () => [notifyForm(remote, true)]),
      disclosure("Settings", () => groupControls(abilities(), remote)),
      disclosure("Topics", () => groupTopicList(`${prefix}/group/${name}`, abilities())),
    ]);
    this.element.setAttribute("aria-label", `Group ${name}`);
  }

  /**
   * @param {string} panel
   * @param {string} token
   */
  pong(panel, token) {
    if (!this.remote.pong(token)) return;
    this.#answered.add(panel);
    setText(this.#answers, `${this.#answered.size} of ${this.members.length} answered`);
  }
}

export class GroupsView {
  /** @type {Map<string, Group>} */ #groups = new Map();
  #list = byId("groups", HTMLElement);
  #prefix;
  #publish;

  /**
   * @param {string} prefix
   * @param {Publish} publish
   */
  constructor(prefix, publish) {
    this.#prefix = prefix;
    this.#publish = publish;
  }

  /** @param {Layout[]} panels Those of the whole fleet. */
  update(panels) {
    const old = this.#groups;
    this.#groups = new Map();
    for (const name of [...new Set(panels.flatMap((panel) => panel.groups))].sort()) {
      const group = old.get(name) ?? new Group(this.#prefix, name, this.#publish);
      group.members = [];
      this.#groups.set(name, group);
    }
    for (const panel of panels) {
      for (const name of panel.groups) this.#groups.get(name)?.members.push(panel);
    }
    setChildren(this.#list, [...this.#groups.values()].map((group) => group.element));
  }

  /**
   * @param {string} panel
   * @param {string} token
   */
  pong(panel, token) {
    for (const group of this.#groups.values()) group.pong(panel, token);
  }

  /**
   * @param {string} panel
   * @param {Refusal} refusal
   */
  refused(panel, { topic, cause }) {
    for (const [name, group] of this.#groups) {
      const isOurs = topic.startsWith(`${this.#prefix}/group/${name}/`);
      if (isOurs) group.remote.report(`Refused by ${panel}: ${cause}`);
    }
  }
}
