// The pages of a panel or group: every one that there is, and the means to turn, add and delete.

import { button, html, setChildren, setText } from "../dom.js";
import { counted, remark, whySkipped } from "../words.js";
import { pageForm } from "./compose.js";
import { Block } from "./desk.js";

/** @import { Page } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/** @import { Desk } from "./desk.js" */

const UNREADABLE = "This login cannot read the list, so sent pages are left out.";

/**
 * An older daemon, or a login that may not read the list, gives only the names in the file.
 * @param {PanelRecord} panel
 * @returns {Page[]}
 */
function pagesOf({ pages, layout }) {
  /** @param {string} name */
  const page = (name) => ({ name, isSent: name === "main", showing: "", skipped: "" });
  return pages ?? (layout.digits > 0 ? ["main", ...layout.pages] : []).map(page);
}

/** @param {Page} page */
function describe({ showing, skipped }) {
  const facts = [showing && `Shows ${showing}`, skipped && `No turn: ${whySkipped(skipped)}`];
  return facts.filter(Boolean).join(". ");
}

class PageRow {
  #name;
  #block;
  #remove;

  /**
   * @param {Desk} desk
   * @param {string} name
   */
  constructor(desk, name) {
    const verb = name === "main" ? "Clear" : "Delete";
    const turn = button("Turn to", () => this.#block.send("turn", name, { page: name }));
    this.#name = name;
    this.#block = new Block(desk);
    this.#remove = button(verb, () => this.#block.send(`page/${name}`, ""));
    turn.ariaLabel = `Turn to ${name}`;
    this.#remove.ariaLabel = `${verb} ${name}`;
    const row = html("div", { class: "row" }, html("bdi", {}, name), turn, this.#remove);
    this.element = html("li", {}, this.#block.holding(row));
  }

  /**
   * @param {Page[]} alike The page of this name, on each panel that has one.
   * @param {PanelRecord[]} members
   */
  update(alike, members) {
    const isSent = alike.some((page) => page.isSent);
    const about = members.length > 1 ? `On ${counted(alike.length, "panel")}` : describe(alike[0]);
    this.#remove.disabled = !isSent;
    this.#block.rest(remark([about, !isSent && "From the file"].filter(Boolean).join(". ")));
    this.element.ariaCurrent = `${members.every(({ state }) => state?.page === this.#name)}`;
  }
}

export class PagesView {
  /** @type {Map<string, PageRow>} */ #rows = new Map();
  #list = html("ul", { class: "pages", "aria-label": "Pages" });
  #limit = html("p", { class: "notice" });
  #desk;

  /** @param {Desk} desk */
  constructor(desk) {
    /** @type {(block: Block, label: string) => HTMLElement} */
    const turn = (block, label) =>
      button(label, () => block.send("turn", label.toLowerCase(), { page: "" }));
    const steps = desk.block((block) => [
      html("div", { class: "row setting" }, turn(block, "Previous"), turn(block, "Next")),
    ]);
    this.#desk = desk;
    // The list comes last, so that no control moves as it grows.
    this.parts = [steps, pageForm(desk), this.#list, this.#limit];
  }

  /** Those that it needs, once it has been unfolded. */
  get topics() {
    const members = this.#list.isConnected ? this.#desk.target.members : [];
    return members.map(({ address }) => `${address}/pages`);
  }

  draw() {
    if (!this.#list.isConnected) return;
    const { members } = this.#desk.target;
    /** @type {Map<string, Page[]>} */
    const byName = new Map();
    for (const page of members.flatMap(pagesOf)) {
      if (!byName.get(page.name)?.push(page)) byName.set(page.name, [page]);
    }
    /** @param {string} name */
    const rowOf = (name) => this.#rows.get(name) ?? new PageRow(this.#desk, name);
    this.#rows = new Map([...byName.keys()].map((name) => [name, rowOf(name)]));
    setChildren(this.#list, [...this.#rows.values()].map((row) => row.element));
    for (const [name, alike] of byName) this.#rows.get(name)?.update(alike, members);
    const isPartial = members.some((panel) => panel.isUnreadable("pages"));
    setText(this.#limit, isPartial ? UNREADABLE : "");
  }
}
