// The settings of a panel or group. A panel's show what the daemon reports, not the last click.

import { button, html } from "../dom.js";
import { BrightnessSlider } from "./slider.js";

/** @import { Layout, State } from "../payloads.js" */
/** @import { Block, Desk } from "./desk.js" */

const SWITCHES = /** @type {const} */ ([
  ["power", "Power"],
  ["flash", "Flash"],
  ["blank", "Blank"],
]);
const ACTIONS = [["test", "Lamp test"], ["reset", "Reset chips"]];
const LED_STATES = ["off", "on", "flash"];

/** @param {HTMLElement[]} parts */
const settingRow = (parts) => html("div", { class: "row setting" }, ...parts);

/**
 * @param {string} label
 * @param {HTMLElement[]} choices
 */
function labelledChoices(label, choices) {
  return settingRow([
    html("span", { "aria-hidden": "true" }, label),
    html("div", { class: "choices", role: "group", "aria-label": label }, ...choices),
  ]);
}

/**
 * @param {string[]} abilities
 * @param {Desk} desk
 */
function actionBlocks(abilities, desk) {
  const actions = ACTIONS.filter(([path]) => abilities.includes(path));
  /** @param {Block} block */
  const buttons = (block) =>
    actions.map(([path, label]) => button(label, () => block.send(path, "")));
  return actions.length > 0 ? [desk.block((block) => [settingRow(buttons(block))])] : [];
}

/**
 * A group has no one state to show, so each switch is a pair of buttons.
 * @param {string[]} abilities
 * @param {Desk} desk
 */
export function groupControls(abilities, desk) {
  const switches = SWITCHES.filter(([path]) => abilities.includes(path));
  /** @param {Block} block */
  const pairs = (block) =>
    switches.map(([path, label]) =>
      labelledChoices(label, ["off", "on"].map((to) => button(to, () => block.send(path, to)))),
    );
  return [
    desk.block(pairs),
    ...(abilities.includes("brightness") ? [new BrightnessSlider(desk).element] : []),
    ...actionBlocks(abilities, desk),
  ];
}

export class Controls {
  /** @type {((state: State) => void)[]} */ #followers = [];
  /** @type {State | null} */ #state = null;

  /**
   * @param {Layout} layout
   * @param {Desk} desk
   */
  constructor({ abilities, settableLeds }, desk) {
    const switches = SWITCHES.filter(([path]) => abilities.includes(path));
    const leds = abilities.includes("led") ? settableLeds : [];
    /** @param {Block} block */
    const switchRow = (block) => [settingRow(switches.map((named) => this.#switch(block, named)))];
    this.blocks = [
      ...(switches.length > 0 ? [desk.block(switchRow)] : []),
      ...(abilities.includes("brightness") ? [this.#brightness(desk)] : []),
      ...leds.map((name) => desk.block((block) => [this.#led(block, name)])),
      ...actionBlocks(abilities, desk),
    ];
  }

  /** @param {State} state */
  update(state) {
    this.#state = state;
    for (const follow of this.#followers) follow(state);
  }

  /**
   * @param {string} label
   * @param {(state: State) => boolean} isOn
   * @param {(on: boolean) => void} ask
   */
  #toggle(label, isOn, ask) {
    const toggle = button(label, () => ask(!(this.#state && isOn(this.#state))));
    this.#followers.push((state) => toggle.setAttribute("aria-pressed", `${isOn(state)}`));
    return toggle;
  }

  /**
   * @param {Block} block
   * @param {typeof SWITCHES[number]} named
   */
  #switch(block, [path, label]) {
    return this.#toggle(label, (state) => state[path], (on) => block.send(path, on ? "on" : "off"));
  }

  /** @param {Desk} desk */
  #brightness(desk) {
    const slider = new BrightnessSlider(desk);
    this.#followers.push(({ brightness }) => slider.follow(brightness));
    return slider.element;
  }

  /**
   * @param {Block} block
   * @param {string} name
   */
  #led(block, name) {
    const choices = LED_STATES.map((choice) =>
      this.#toggle(
        choice,
        (state) => state.leds.get(name) === choice,
        () => block.send(`led/${name}`, choice),
      ),
    );
    return labelledChoices(`LED ${name}`, choices);
  }
}
