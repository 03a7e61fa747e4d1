// Every node, in order and filtered. Changes are drawn together, once a screen refresh.

import { button, byId, setChildren, setText } from "../dom.js";
import { matchingPanels } from "../filter.js";
import { GroupsView } from "./groups.js";
import { NodeView } from "./node.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Publish } from "../remote.js" */

const NATURAL_ORDER = new Intl.Collator(undefined, { numeric: true });
// A card takes milliseconds to make, so a large fleet is drawn this many nodes at a time.
const NODES_PER_STEP = 100;

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class FleetView {
  /** @type {Map<string, NodeView>} */ #views = new Map();
  /** @type {Set<string>} */ #changed = new Set();
  #list = byId("nodes", HTMLElement);
  #filter = byId("filter", HTMLInputElement);
  #problemsOnly = byId("problems-only", HTMLInputElement);
  #footer = byId("more-nodes", HTMLElement);
  #more = button("", () => {
    this.#limit += NODES_PER_STEP;
    this.#schedule();
  });
  /** @type {string[]} The nodes that have an info, in order. */ #names = [];
  #limit = NODES_PER_STEP;
  #connected = false;
  #drawing = 0;
  #fleet;
  #prefix;
  #publish;

  /**
   * @param {Fleet} fleet
   * @param {string} prefix
   * @param {Publish} publish
   */
  constructor(fleet, prefix, publish) {
    this.#fleet = fleet;
    this.#prefix = prefix;
    this.#publish = publish;
    this.groups = new GroupsView(prefix, publish);
    this.#filter.oninput = this.#problemsOnly.oninput = () => this.#schedule();
  }

  close() {
    cancelAnimationFrame(this.#drawing);
    this.#filter.oninput = this.#problemsOnly.oninput = null;
    this.#footer.replaceChildren();
    this.#list.replaceChildren();
    this.groups.update([]);
  }

  /** @param {boolean} connected */
  setConnected(connected) {
    this.#connected = connected;
    for (const name of this.#views.keys()) this.#changed.add(name);
    this.#schedule();
  }

  /** @param {string} node */
  invalidate(node) {
    this.#changed.add(node);
    this.#schedule();
  }

  /**
   * @param {string} node
   * @param {string} name
   */
  panel(node, name) {
    return this.#views.get(node)?.panels.get(name);
  }

  #schedule() {
    this.#drawing ||= requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    this.#drawing = 0;
    this.#order();
    const matches = this.#matches();
    const drawn = new Map([...matches].slice(0, this.#limit));
    for (const name of this.#names) this.#drawNode(name, drawn.get(name) ?? null);
    this.#changed.clear();
    setChildren(this.#list, this.#names.flatMap((name) => this.#views.get(name)?.element ?? []));
    setChildren(this.#footer, drawn.size < matches.size ? [this.#more] : []);
    setText(this.#more, `Show more: ${counted(matches.size - drawn.size, "node")} not drawn`);
    setText(byId("no-panels", HTMLElement), matches.size > 0 ? "" : this.#whyEmpty());
    this.#summarize();
  }

  /** Sorts only when a node has come or gone. */
  #order() {
    const names = [...this.#fleet.nodes].filter(([, node]) => node.info).map(([name]) => name);
    const present = new Set(names);
    if (names.length === this.#names.length && this.#names.every((old) => present.has(old))) return;
    for (const name of this.#views.keys()) if (!present.has(name)) this.#views.delete(name);
    this.#names = names.sort(NATURAL_ORDER.compare);
  }

  /** The nodes that pass the filter, each with those of its panels that do. */
  #matches() {
    const words = this.#filter.value.toLowerCase().split(/\s+/);
    /** @type {Map<string, string[]>} */
    const matches = new Map();
    for (const name of this.#names) {
      const node = this.#fleet.nodes.get(name);
      const panels = node && matchingPanels(name, node, words, this.#problemsOnly.checked);
      if (panels) matches.set(name, panels);
    }
    return matches;
  }

  /**
   * A card that has been made is hidden rather than dropped, to keep what was typed into it.
   * @param {string} name
   * @param {string[] | null} panels
   */
  #drawNode(name, panels) {
    const node = this.#fleet.nodes.get(name);
    const old = this.#views.get(name);
    if (!node?.info || (!old && !panels)) return;
    const view = old ?? new NodeView(this.#prefix, name, this.#publish);
    this.#views.set(name, view);
    if (!old || this.#changed.has(name)) view.update(node, node.info);
    view.showOnly(panels);
  }

  #summarize() {
    const panels = [...this.#fleet.nodes.values()].flatMap((node) =>
      [...(node.info?.panels ?? [])].map(([name, layout]) => ({
        layout,
        online: node.isPanelOnline(name),
      })),
    );
    this.groups.update(panels.map((panel) => panel.layout));
    const online = panels.filter((panel) => panel.online).length;
    const nodes = counted(this.#names.length, "node");
    const summary = `${online} of ${panels.length} online, on ${nodes}`;
    setText(byId("summary", HTMLElement), this.#connected ? summary : "as last seen");
  }

  #whyEmpty() {
    if (this.#names.length > 0) return "No panel matches the filter.";
    return `Waiting for a segpaneld to appear under ${this.#prefix}/.`;
  }
}
