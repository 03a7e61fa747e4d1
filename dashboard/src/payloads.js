// From whatever is on the broker to values of a known shape. Anyone may have published it, so a
// field of the wrong type counts as absent, and lists are cut to what a page can draw.

/**
 * @typedef {object} Layout
 * @property {Face} face
 * @property {number} digits Its positions: digits, characters or modules.
 * @property {number[]} colons Colon n follows the first n digits.
 * @property {string[]} keys
 * @property {string[]} leds
 * @property {string[]} settableLeds Those that follow no topic, and so take commands.
 * @property {string[]} groups
 * @property {string[]} pages Those of the configuration file.
 * @property {Held[]} values Those that people change.
 * @property {boolean} hasEntry
 * @property {string[]} models
 * @property {string[]} abilities
 * @property {boolean} publishesFrames
 */
/** @typedef {"seven" | "fourteen" | "matrix"} Face */
/** @typedef {"on" | "off" | "flash"} LedState */
/** @typedef {"online" | "offline" | "unknown"} Claim */
/** @typedef {typeof LAYERS[number]} Layer */
/** @typedef {ReturnType<typeof heldFrom>} Held */
/** @typedef {ReturnType<typeof pageFrom>} Page */
/** @typedef {NonNullable<ReturnType<typeof parseValue>>} Value */
/** @typedef {NonNullable<ReturnType<typeof infoFrom>>} Info */
/** @typedef {NonNullable<ReturnType<typeof parseFrame>>} Frame */
/** @typedef {NonNullable<ReturnType<typeof parseState>>} State */
/** @typedef {NonNullable<ReturnType<typeof parseKeyEvent>>} KeyEvent */
/** @typedef {NonNullable<ReturnType<typeof parseRefusal>>} Refusal */

const MAX_DIGITS = 64;
const MAX_ITEMS = 1024;
const MAX_TEXT = 1024;
const MAX_PAYLOAD = 4096;
export const MODULE_SIZE = 8;

const LAYERS = /** @type {const} */ ([
  "test", "entry", "off", "brightness", "night", "max_brightness", "blank", "notification", "page",
]);

/** @type {{ face: Face, field: string, perPosition: number, largest: number }[]} */
const FACES = [
  { face: "seven", field: "segments", perPosition: 1, largest: 0xff },
  { face: "fourteen", field: "cells", perPosition: 1, largest: 0x7fff },
  { face: "matrix", field: "columns", perPosition: MODULE_SIZE, largest: 0xff },
];

/** @param {unknown} value */
export const text = (value) => (typeof value === "string" ? value.slice(0, MAX_TEXT) : "");

/**
 * A broker disconnects whoever publishes to a topic with a wildcard or a control character.
 * @param {string} name
 */
export const isTopicLevel = (name) => /^[^/+#\p{Cc}\p{Cs}\p{NChar}]{1,256}$/u.test(name);

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * @param {unknown} value
 * @returns {value is number}
 */
const isCount = (value) => Number.isSafeInteger(value) && Number(value) >= 0;

/** @param {unknown} value */
const count = (value) => (isCount(value) ? value : 0);

/** @param {unknown} value */
const amount = (value) => (typeof value === "number" && Number.isFinite(value) ? value : null);

/** @type {(value: unknown) => unknown[]} */
const list = (value) => (Array.isArray(value) ? value.slice(0, MAX_ITEMS) : []);

/** @param {unknown} value */
const names = (value) => [...new Set(list(value).map(text).filter(isTopicLevel))];

/** @param {unknown} value */
const positions = (value) => list(value).filter(isCount);

/** @param {unknown} value */
function members(value) {
  const entries = isObject(value) ? Object.entries(value).slice(0, MAX_ITEMS) : [];
  return entries.filter(([name]) => isTopicLevel(name));
}

/** @type {(value: unknown) => LedState} */
const ledState = (value) => (value === "on" || value === "flash" ? value : "off");

/** @param {unknown} value */
const ledStates = (value) => new Map(members(value).map(([name, led]) => [name, ledState(led)]));

/** @type {(payload: string) => unknown} */
function parseJson(payload) {
  try {
    return JSON.parse(payload);
  } catch {
    return null;
  }
}

/** @param {string} payload */
export function parseObject(payload) {
  const value = parseJson(payload);
  return isObject(value) ? value : null;
}

/** @type {(payload: string) => Claim} */
export const parseClaim = (payload) =>
  payload === "online" || payload === "offline" ? payload : "unknown";

/** @param {string} payload */
export const parseLayer = (payload) => LAYERS.find((layer) => layer === payload) ?? null;

/** @param {[string, unknown]} member */
function heldFrom([name, value]) {
  const fields = isObject(value) ? value : {};
  return {
    name,
    countsTime: fields.kind === "timer" || fields.kind === "stopwatch",
    options: list(fields.options).map(text).filter(Boolean),
  };
}

/**
 * @param {Record<string, unknown>} fields
 * @returns {Layout}
 */
function layoutFrom(fields) {
  const digits = Math.min(count(fields.digits), MAX_DIGITS);
  const [leds, followed] = [names(fields.leds), names(fields.followed_leds)];
  return {
    face: FACES.find(({ face }) => face === fields.face)?.face ?? "seven",
    digits,
    colons: positions(fields.colons).filter((colon) => colon <= digits),
    keys: members(fields.keys).map(([name]) => name),
    leds,
    settableLeds: leds.filter((name) => !followed.includes(name)),
    groups: names(fields.groups),
    pages: names(fields.pages),
    values: members(fields.values).map(heldFrom),
    hasEntry: fields.entry === true,
    models: names(members(fields.chips).map(([, model]) => model)),
    abilities: names(fields.abilities),
    publishesFrames: fields.publish_frames !== false,
  };
}

/** @type {(a: Layout, b: Layout) => boolean} */
export const isSameLayout = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

/** @param {unknown} fields */
export function infoFrom(fields) {
  if (!isObject(fields) || !isObject(fields.panels)) return null;
  /** @type {Map<string, Layout>} */
  const panels = new Map();
  for (const [name, panel] of members(fields.panels)) {
    if (isObject(panel)) panels.set(name, layoutFrom(panel));
  }
  return {
    version: text(fields.version),
    config: text(fields.config),
    protocol: count(fields.protocol),
    simulated: fields.simulated === true,
    panels,
  };
}

/** @param {string} payload */
export const parseInfo = (payload) => infoFrom(parseJson(payload));

/**
 * A frame's segments, cells or columns, unless they are no panel's.
 * @param {Record<string, unknown>} fields
 */
function lightsFrom(fields) {
  const held = FACES.filter(({ field }) => Array.isArray(fields[field]));
  if (held.length !== 1) return null;
  const [{ face, field, perPosition, largest }] = held;
  const values = list(fields[field]);
  const digits = values.length / perPosition;
  const fits = Number.isInteger(digits) && digits <= MAX_DIGITS;
  const isSound = fits && values.every((value) => isCount(value) && value <= largest);
  // Seven segments are drawn as far as they make sense.
  if (!isSound && face !== "seven") return null;
  return { face, digits: Math.min(digits, MAX_DIGITS), lights: values.map(count) };
}

/** @param {string} payload */
export function parseFrame(payload) {
  const fields = parseObject(payload);
  const lights = fields && lightsFrom(fields);
  if (!fields || !lights) return null;
  const blinking = isObject(fields.blinking) ? fields.blinking : {};
  return {
    ...lights,
    blinkingLights: lightsFrom(blinking)?.lights ?? [],
    blinkingColons: positions(blinking.colons),
    flash: positions(fields.flash),
    colons: positions(fields.colons),
    leds: ledStates(fields.leds),
  };
}

/** @param {string} payload */
export function parseState(payload) {
  const fields = parseObject(payload);
  return (
    fields && {
      page: text(fields.page),
      waiting: isCount(fields.waiting) ? fields.waiting : 0,
      power: fields.power !== false,
      flash: positions(fields.flash).length > 0,
      blank: positions(fields.blank).length > 0,
      brightness: isCount(fields.brightness) ? Math.min(fields.brightness, 100) : 100,
      leds: ledStates(fields.leds),
    }
  );
}

/** @param {Record<string, unknown>} fields */
const pageFrom = (fields) => ({
  name: text(fields.name),
  isSent: fields.origin === "sent",
  showing: text(fields.showing),
  skipped: text(fields.skipped),
});

/** @param {string} payload */
export function parsePages(payload) {
  const pages = parseJson(payload);
  if (!Array.isArray(pages)) return null;
  return list(pages).filter(isObject).map(pageFrom).filter(({ name }) => isTopicLevel(name));
}

/** @param {string} payload */
export function parseValue(payload) {
  const fields = parseObject(payload);
  /** @param {unknown} value */
  const setting = (value) => amount(value) ?? (text(value) || null);
  return (
    fields && {
      value: setting(fields.value),
      wanted: setting(fields.wanted),
      isRunning: fields.running === true,
      /** When a running timer will be zero, or a running stopwatch was. */
      zeroAt: amount(Date.parse(text(fields.ends ?? fields.since))),
      countsDown: "ends" in fields,
    }
  );
}

/** @param {string} payload */
export function parseStats(payload) {
  const counters = members(parseObject(payload)).filter(([, value]) => isCount(value));
  return new Map(counters.map(([name, value]) => [name, count(value)]));
}

/** @param {string} payload */
export function parseKeyEvent(payload) {
  const fields = parseObject(payload);
  if (!fields || !text(fields.event_type) || !text(fields.key)) return null;
  return { type: text(fields.event_type), key: text(fields.key), held: names(fields.modifiers) };
}

/** @param {string} payload */
export function parseRefusal(payload) {
  const fields = parseObject(payload);
  if (!fields || !text(fields.error)) return null;
  return {
    topic: text(fields.topic),
    payload: typeof fields.payload === "string" ? fields.payload.slice(0, MAX_PAYLOAD) : null,
    cause: text(fields.error),
    isHint: fields.applied === true,
  };
}
