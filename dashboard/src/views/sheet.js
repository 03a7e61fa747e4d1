// The dialog with the controls of one panel or group.

import { byId } from "../dom.js";
import { GroupView } from "./group.js";
import { PanelView } from "./panel.js";

/** @import { KeyEvent } from "../payloads.js" */
/** @import { PanelRecord } from "../records.js" */
/**
 * @typedef {object} Context What every view of a session may use.
 * @property {import("../fleet.js").Fleet} fleet
 * @property {import("../connection.js").Connection} connection
 * @property {import("../settings.js").Settings} settings
 * @property {() => void} redraw
 */

export class Sheet {
  /** @type {PanelView | GroupView | null} */ #view = null;
  #dialog = byId("sheet", HTMLDialogElement);
  #context;

  /** @param {Context} context */
  constructor(context) {
    this.#context = context;
    byId("close-sheet", HTMLButtonElement).onclick = () => this.close();
    // The event comes late, perhaps after the next opening.
    this.#dialog.onclose = () => this.#dialog.open || this.close();
    this.#dialog.onmousedown = ({ target }) => {
      if (target === this.#dialog) this.close();
    };
  }

  get desk() {
    return this.#view?.desk;
  }

  /** Those that it needs. */
  get topics() {
    return this.#view?.exists ? this.#view.topics : [];
  }

  /** @param {PanelRecord} panel */
  openPanel(panel) {
    if (panel.layout) this.#show(new PanelView(this.#context, panel));
  }

  /** @param {string} name */
  openGroup(name) {
    this.#show(new GroupView(this.#context, name));
  }

  close() {
    this.#show(null);
  }

  draw() {
    const view = this.#view;
    if (!view) return;
    if (!view.exists) this.close();
    else if (!view.isOutdated) view.draw();
    else if (view instanceof GroupView) this.openGroup(view.name);
    else this.openPanel(view.panel);
  }

  /**
   * @param {string} address
   * @param {KeyEvent} event
   */
  showKeyEvent(address, event) {
    const view = this.#view;
    if (view instanceof PanelView && view.panel.address === address) view.showKeyEvent(event);
  }

  /** @param {PanelView | GroupView | null} view */
  #show(view) {
    if (this.#view instanceof PanelView) this.#view.releaseKeys();
    this.#view = view;
    byId("sheet-content", HTMLElement).replaceChildren(view?.element ?? "");
    this.#dialog.ariaLabel = view?.element.ariaLabel ?? null;
    if (!view) this.#dialog.close();
    else if (!this.#dialog.open) this.#dialog.showModal();
    view?.draw();
    this.#context.redraw();
  }
}
