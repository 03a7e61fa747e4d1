// Making and changing elements. Strings only ever become text nodes and attribute values.

/** @import { Remark } from "./words.js" */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Node[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function button(label, action) {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * A part that folds away. Its content is made when it is first opened.
 * @param {string} title
 * @param {() => (Node | string)[]} makeContent
 */
export function disclosure(title, makeContent, open = false) {
  const summary = html("summary", {}, title);
  const details = html("details", open ? { open: "" } : {}, summary);
  const fillOnce = () => {
    if (details.lastChild === summary) details.append(...makeContent());
  };
  if (open) fillOnce();
  summary.addEventListener("click", fillOnce);
  details.addEventListener("toggle", fillOnce);
  return details;
}

/**
 * @param {HTMLFormElement} form
 * @param {() => void} action
 */
export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
  return form;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * Leaves equal text alone, so that it stays selected and is not announced again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {HTMLElement} element
 * @param {Remark} remark
 */
export function setRemark(element, { text, tone }) {
  setText(element, text);
  if (element.dataset.tone !== tone) element.dataset.tone = tone;
}

/**
 * A place of fixed height for a remark, so that nothing moves as remarks come and go. One that is
 * too long for it is shown whole, over its neighbours, while it has the focus.
 */
export class Note {
  #words = html("p", { role: "status" });
  element = html("div", { class: "note" }, this.#words);

  get isBeingRead() {
    return document.activeElement === this.#words;
  }

  /** @param {Remark} remark */
  say(remark) {
    if (remark.text !== this.#words.textContent) {
      /** @param {Remark} line */
      const span = ({ text, tone }) => html("span", { "data-tone": tone }, text);
      this.#words.replaceChildren(...(remark.lines?.map(span) ?? [remark.text]));
      if (this.#words.scrollHeight > this.element.clientHeight) this.#words.tabIndex = 0;
      else this.#words.removeAttribute("tabindex");
    }
    setRemark(this.#words, remark);
  }
}

/**
 * Sets the children without moving those that stay, which would cost them the focus.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function setChildren(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
