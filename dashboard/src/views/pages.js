// The pages of a panel or group: every one that there is, and the means to turn, add and delete.

import { button, html, setChildren, setText } from "../dom.js";
import { counted, remark, whySkipped } from "../words.js";
import { pageForm } from "./compose.js";
import { Block } from "./desk.js";

/** @import { Page } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/** @import { Desk } from "./desk.js" */

// `turn` never takes these for a page's name.
const WORDS_OF_TURN = ["next", "previous"];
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
  /** Such a row stays, so that its result does, and the next page's button does not slide up. */
  wasDeletedHere = false;
  #name;
  #block;
  #turn;
  #remove;

  /**
   * @param {Desk} desk
   * @param {string} name
   */
  constructor(desk, name) {
    const verb = name === "main" ? "Clear" : "Delete";
    this.#name = name;
    this.#block = new Block(desk);
    this.#turn = button("Turn to", () => this.#block.send("turn", name, { page: name }));
    this.#remove = button(verb, () => {
      this.wasDeletedHere = true;
      this.#block.send(`page/${name}`, "");
    });
    this.#turn.ariaLabel = `Turn to ${name}`;
    this.#remove.ariaLabel = `${verb} ${name}`;
    const row = html("div", { class: "row" }, html("bdi", {}, name), this.#turn, this.#remove);
    this.element = html("li", {}, this.#block.holding(row));
  }

  /**
   * @param {Page[]} alike The page of this name, on each panel that has one.
   * @param {PanelRecord[]} members
   */
  update(alike, members) {
    const isSent = alike.some((page) => page.isSent);
    const about = members.length > 1 ? `On ${counted(alike.length, "panel")}` : alike.map(describe);
    const facts = alike.length > 0 ? [about, !isSent && "From the file"].flat() : ["Deleted"];
    this.#remove.disabled = !isSent;
    this.#turn.disabled = alike.length === 0 || WORDS_OF_TURN.includes(this.#name);
    this.#block.rest(remark(facts.filter(Boolean).join(". ")));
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
    for (const name of byName.keys()) {
      if (!this.#rows.has(name)) this.#rows.set(name, new PageRow(this.#desk, name));
    }
    for (const [name, row] of this.#rows) {
      if (byName.has(name) || row.wasDeletedHere) row.update(byName.get(name) ?? [], members);
      else this.#rows.delete(name);
    }
    setChildren(this.#list, [...this.#rows.values()].map((row) => row.element));
    const isPartial = members.some((panel) => panel.isUnreadable("pages"));
    setText(this.#limit, isPartial ? UNREADABLE : "");
  }
}
