// The settings of a panel or group. A panel's show what the daemon reports, not the last click.

import { button, html, setText } from "../dom.js";

/** @import { Layout, State } from "../payloads.js" */
/** @import { Remote } from "../remote.js" */

const SWITCHES = /** @type {const} */ ([
  ["power", "Power"],
  ["flash", "Flash"],
  ["blank", "Blank"],
]);
const ACTIONS = [["test", "Lamp test"], ["reset", "Reset chips"]];
const LED_STATES = ["off", "on", "flash"];

/**
 * @param {string} label
 * @param {HTMLElement[]} choices
 */
function labelledChoices(label, choices) {
  return [
    html("span", { "aria-hidden": "true" }, label),
    html("div", { class: "choices", role: "group", "aria-label": label }, ...choices),
  ];
}

/** @param {Remote} remote */
function brightnessSlider(remote) {
  const slider = html("input", { type: "range", min: 0, max: 100, step: 5, value: 100 });
  slider.addEventListener("change", () => remote.send("brightness", slider.value));
  return { slider, element: html("label", { class: "check" }, "Brightness", slider) };
}

/**
 * @param {string[]} abilities
 * @param {Remote} remote
 */
function actionButtons(abilities, remote) {
  const actions = ACTIONS.filter(([path]) => abilities.includes(path));
  return actions.map(([path, label]) => button(label, () => remote.send(path, "")));
}

/** @param {HTMLElement[][]} rows */
const settingRows = (rows) =>
  rows.filter((row) => row.length > 0).map((row) => html("div", { class: "row setting" }, ...row));

/**
 * A group has no one state to show, so each switch is a pair of buttons.
 * @param {string[]} abilities
 * @param {Remote} remote
 */
export function groupControls(abilities, remote) {
  const switches = SWITCHES.filter(([path]) => abilities.includes(path));
  return settingRows([
    ...switches.map(([path, label]) =>
      labelledChoices(label, ["off", "on"].map((to) => button(to, () => remote.send(path, to)))),
    ),
    abilities.includes("brightness") ? [brightnessSlider(remote).element] : [],
    actionButtons(abilities, remote),
  ]);
}

export class Controls {
  /** @type {((state: State) => void)[]} */ #followers = [];
  /** @type {State | null} */ #drawn = null;
  #remote;

  /**
   * @param {Layout} layout
   * @param {Remote} remote
   */
  constructor({ abilities, settableLeds }, remote) {
    this.#remote = remote;
    const switches = SWITCHES.filter(([path]) => abilities.includes(path));
    this.rows = settingRows([
      switches.map(([path, label]) => this.#switch(path, label)),
      abilities.includes("brightness") ? this.#brightness() : [],
      ...(abilities.includes("led") ? settableLeds.map((name) => this.#led(name)) : []),
      actionButtons(abilities, remote),
    ]);
  }

  /** @param {State} state */
  update(state) {
    if (state === this.#drawn) return;
    this.#drawn = state;
    for (const follow of this.#followers) follow(state);
  }

  /**
   * @param {string} label
   * @param {(state: State) => boolean} isOn
   * @param {(on: boolean) => void} ask
   */
  #toggle(label, isOn, ask) {
    const toggle = button(label, () => ask(!(this.#drawn && isOn(this.#drawn))));
    this.#followers.push((state) => toggle.setAttribute("aria-pressed", `${isOn(state)}`));
    return toggle;
  }

  /**
   * @param {"power" | "flash" | "blank"} path
   * @param {string} label
   */
  #switch(path, label) {
    const ask = (/** @type {boolean} */ on) => this.#remote.send(path, on ? "on" : "off");
    return this.#toggle(label, (state) => state[path], ask);
  }

  #brightness() {
    const { slider, element } = brightnessSlider(this.#remote);
    const level = html("span", { class: "level muted", "aria-hidden": "true" });
    let reported = NaN;
    this.#followers.push(({ brightness }) => {
      // Other news of the panel must not pull the slider from under a finger.
      if (brightness !== reported) slider.valueAsNumber = reported = brightness;
      setText(level, `${brightness}%`);
    });
    return [element, level];
  }

  /** @param {string} name */
  #led(name) {
    const choices = LED_STATES.map((choice) =>
      this.#toggle(
        choice,
        (state) => state.leds.get(name) === choice,
        () => this.#remote.send(`led/${name}`, choice),
      ),
    );
    return labelledChoices(`LED ${name}`, choices);
  }
}
