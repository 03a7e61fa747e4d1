// The connection form, and the broker's status.

import { byId, onSubmit, setRemark, setText } from "../dom.js";

/** @import { Status } from "../connection.js" */
/** @import { Settings } from "../settings.js" */

const BADGES = /** @type {const} */ ({
  closed: ["Not connected", "unsure"],
  connecting: ["Connecting", "unsure"],
  connected: ["Connected", "good"],
  unreachable: ["Cannot connect", "bad"],
  retrying: ["Reconnecting", "bad"],
  refused: ["Refused", "bad"],
});

/** @param {string} id */
const input = (id) => byId(id, HTMLInputElement);

/** @returns {Settings} */
function typedSettings() {
  return {
    url: input("url").value.trim(),
    username: input("username").value.trim(),
    password: input("password").value,
    prefix: input("prefix").value.trim(),
    remember: input("remember").checked,
  };
}

export class ConnectionView {
  #form = byId("connection", HTMLFormElement);
  #toggle = byId("connection-toggle", HTMLButtonElement);
  #closeOnSuccess = false;

  /**
   * @param {object} actions
   * @param {(settings: Settings) => void} actions.submit
   * @param {(wanted: boolean) => void} actions.remember
   * @param {() => void} actions.forget
   */
  constructor({ submit, remember, forget }) {
    input("remember").addEventListener("change", () => remember(input("remember").checked));
    onSubmit(this.#form, () => submit(typedSettings()));
    byId("forget", HTMLButtonElement).addEventListener("click", forget);
    this.#toggle.addEventListener("click", () => {
      this.#setOpen(this.#form.hidden);
      if (!this.#form.hidden) scrollTo(0, 0);
    });
  }

  /**
   * @param {Settings} settings
   * @param {"typed" | "link"} origin
   */
  fill(settings, origin) {
    // Nor may the browser's own password store fill the form beside a link's URL.
    input("password").autocomplete = origin === "link" ? "new-password" : "current-password";
    for (const name of /** @type {const} */ (["url", "username", "password", "prefix"])) {
      input(name).value = settings[name];
    }
    input("remember").checked = settings.remember;
  }

  get wantsRemembering() {
    return input("remember").checked;
  }

  /** @param {string} url */
  showBroker(url) {
    setText(byId("broker-url", HTMLElement), url);
  }

  /**
   * @param {Status | "closed"} status
   * @param {string} problem
   */
  showStatus(status, problem) {
    const [text, tone] = BADGES[status];
    const ended = status === "closed" || status === "refused" || status === "unreachable";
    setRemark(byId("broker-status", HTMLElement), { text, tone });
    setText(byId("broker-problem", HTMLElement), problem);
    if (ended) {
      this.#closeOnSuccess = true;
      this.#setOpen(true);
    } else if (status === "connected" && this.#closeOnSuccess) {
      this.#closeOnSuccess = false;
      this.#setOpen(false);
    }
    if (ended || status === "connected") document.body.classList.toggle("at-work", !ended);
  }

  /** @param {boolean} open */
  #setOpen(open) {
    if (!open && this.#form.contains(document.activeElement)) this.#toggle.focus();
    this.#form.hidden = !open;
    this.#toggle.setAttribute("aria-expanded", `${open}`);
  }
}
