// Every panel as a tile, in order and filtered, under the groups.

import { surveyBuilds } from "../builds.js";
import { button, byId, html, setChildren, setText } from "../dom.js";
import { NATURAL_ORDER, arrange, hasProblem, hasWords } from "../filter.js";
import { isSameLayout } from "../payloads.js";
import { counted } from "../words.js";
import { drawnTopics } from "./display.js";
import { Summary } from "./summary.js";
import { Tile } from "./tile.js";

/** @import { Filter } from "../filter.js" */
/** @import { Info } from "../payloads.js" */
/** @import { NodeRecord, PanelRecord } from "../records.js" */
/** @import { Context, Sheet } from "./sheet.js" */

const FEW_PANELS = 8;
// After a keystroke the wall fills over several frames, so that its top is there at once.
const TILES_A_FRAME = 60;

export class Wall {
  /** @type {Map<PanelRecord, Tile>} */ #tiles = new Map();
  /** @type {WeakMap<Element, Tile>} */ #owners = new WeakMap();
  /** @type {Set<Tile>} */ #inSight = new Set();
  /** @type {Map<NodeRecord, Info | null>} As each was when its tiles were made. */
  #infos = new Map();
  /** @type {PanelRecord[]} In the order of their names. */ #panels = [];
  /** @type {Set<PanelRecord>} */ #troubled = new Set();
  /** @type {Map<string, HTMLElement>} */ #groups = new Map();
  #mostTiles = Infinity;
  #list = byId("wall", HTMLElement);
  #words = byId("filter", HTMLInputElement);
  #problemsOnly = byId("problems-only", HTMLInputElement);
  #build = byId("build", HTMLSelectElement);
  #sight = new IntersectionObserver((entries) => this.#see(entries), { rootMargin: "100px" });
  #context;
  #sheet;
  #summary;

  /**
   * @param {Context} context
   * @param {Sheet} sheet
   */
  constructor(context, sheet) {
    this.#context = context;
    this.#sheet = sheet;
    this.#summary = new Summary(context);
    byId("filters", HTMLElement).oninput = this.#build.onchange = () => {
      this.#mostTiles = TILES_A_FRAME;
      this.#arrange();
      scrollTo(0, 0);
    };
  }

  /** Those that the tiles in sight need. */
  get topics() {
    const listed = [...this.#inSight].filter(({ panel }) => panel.layout);
    return listed.flatMap(({ panel }) => drawnTopics(panel));
  }

  get nodesInSight() {
    return [...this.#inSight].map(({ panel }) => panel.node);
  }

  close() {
    this.#sight.disconnect();
    byId("filters", HTMLElement).oninput = this.#build.onchange = null;
    this.#list.replaceChildren();
    byId("groups", HTMLElement).replaceChildren();
  }

  /**
   * @param {Set<NodeRecord>} changed
   * @returns {boolean} Whether a node has come, gone or described itself anew.
   */
  draw(changed) {
    const hasNews = [...changed].some((node) => node.info !== (this.#infos.get(node) ?? null));
    if (hasNews) this.#rebuild();
    let mayMove = hasNews || this.#mostTiles < Infinity;
    this.#mostTiles += TILES_A_FRAME;
    for (const panel of [...changed].flatMap((node) => node.panels)) {
      this.#tiles.get(panel)?.update();
      mayMove ||= hasProblem(panel) !== this.#troubled.has(panel);
    }
    if (mayMove) this.#arrange();
    this.#summary.draw(this.#panels);
    return hasNews;
  }

  #rebuild() {
    const nodes = this.#context.fleet.described;
    nodes.sort((a, b) => NATURAL_ORDER.compare(a.name, b.name));
    const { versions, configs, unusual } = surveyBuilds(nodes);
    const old = this.#tiles;
    this.#infos = new Map(nodes.map((node) => [node, node.info]));
    this.#panels = nodes.flatMap((node) => node.panels);
    this.#tiles = new Map(this.#panels.map((panel) => [panel, this.#tileFor(panel)]));
    for (const tile of this.#tiles.values()) tile.markBuild(unusual);
    for (const [panel, tile] of old) {
      if (this.#tiles.get(panel) === tile) continue;
      this.#sight.unobserve(tile.element);
      this.#inSight.delete(tile);
    }
    this.#list.classList.toggle("few", this.#panels.length <= FEW_PANELS);
    this.#offerBuilds(versions, configs);
    this.#offerGroups();
  }

  /** @param {PanelRecord} panel */
  #tileFor(panel) {
    const old = this.#tiles.get(panel);
    if (old && isSameLayout(old.layout, panel.layout)) return old;
    const tile = new Tile(panel);
    tile.element.addEventListener("click", () => this.#sheet.openPanel(panel));
    this.#owners.set(tile.element, tile);
    this.#sight.observe(tile.element);
    return tile;
  }

  /**
   * @param {[string, number][]} versions
   * @param {[string, number][]} configs
   */
  #offerBuilds(versions, configs) {
    const counts = [versions, configs].filter((kind) => kind.length > 1).flat();
    const all = `${counted(versions.length, "version")}, ${counted(configs.length, "config")}`;
    const chosen = counts.find(([build]) => build === this.#build.value)?.[0] ?? "";
    const options = counts.map(([value, count]) =>
      html("option", { value }, `${value} (${counted(count, "node")})`),
    );
    this.#build.replaceChildren(html("option", { value: "" }, all), ...options);
    this.#build.value = chosen;
    this.#build.hidden = counts.length === 0;
  }

  #offerGroups() {
    const names = [...new Set(this.#panels.flatMap(({ layout }) => layout.groups))];
    /** @param {string} name */
    const chip = (name) => {
      const element = this.#groups.get(name) ?? button(name, () => this.#sheet.openGroup(name));
      element.ariaLabel = `Group ${name}`;
      return element;
    };
    this.#groups = new Map(names.sort(NATURAL_ORDER.compare).map((name) => [name, chip(name)]));
  }

  #arrange() {
    /** @type {Filter} */
    const filter = {
      words: this.#words.value.toLowerCase().split(/\s+/),
      problemsOnly: this.#problemsOnly.checked,
      build: this.#build.value,
    };
    // A keystroke may come between a message and its drawing.
    const panels = this.#panels.filter(({ layout }) => layout);
    const shown = arrange(panels, filter);
    const groups = [...this.#groups].filter(([name]) => hasWords([name], filter.words));
    this.#troubled = new Set(panels.filter(hasProblem));
    if (shown.length > this.#mostTiles) this.#context.redraw();
    else this.#mostTiles = Infinity;
    const placed = shown.slice(0, this.#mostTiles);
    setChildren(this.#list, placed.flatMap((panel) => this.#tiles.get(panel)?.element ?? []));
    setChildren(byId("groups", HTMLElement), groups.map(([, element]) => element));
    setText(byId("no-panels", HTMLElement), shown.length > 0 ? "" : this.#whyEmpty(filter));
  }

  /** @param {Filter} filter */
  #whyEmpty(filter) {
    if (this.#panels.length === 0) return "";
    const panels = this.#panels.filter(({ layout }) => layout);
    const matching = arrange(panels, { ...filter, problemsOnly: false }).length;
    if (matching === 0) return "No panel matches the filter.";
    return `No panel${matching < panels.length ? " that matches the filter" : ""} has a problem.`;
  }

  /** @param {IntersectionObserverEntry[]} entries */
  #see(entries) {
    for (const { target, isIntersecting } of entries) {
      const tile = this.#owners.get(target);
      if (!tile || this.#tiles.get(tile.panel) !== tile) continue;
      tile.setInSight(isIntersecting);
      this.#inSight[isIntersecting ? "add" : "delete"](tile);
    }
    this.#context.redraw();
  }
}
