// Draws 8 by 8 modules. All that a module lights is one path, so a fleet's page stays light.

import { svg } from "../dom.js";
import { MODULE_SIZE } from "../payloads.js";

/** @import { Drawing, Shape } from "./display.js" */

const PITCH = 10;
const RADIUS = 4.3;
const SIDE = MODULE_SIZE * PITCH;
const MARGIN = 12;
// With more, a phone would have under two of its pixels for each dot.
const MODULES_IN_A_ROW = 16;

/** @param {number[]} columns Of one module. Bit 0 is at the top. */
function dots(columns) {
  const circle = `m${-RADIUS} 0a1 1 0 0 0 ${2 * RADIUS} 0a1 1 0 0 0 ${-2 * RADIUS} 0`;
  let path = "";
  columns.forEach((column, x) => {
    for (let y = 0; y < MODULE_SIZE; y++) {
      if (column & (1 << y)) path += `M${(x + 0.5) * PITCH} ${(y + 0.5) * PITCH}${circle}`;
    }
  });
  return path;
}

/**
 * @param {SVGElement} element
 * @param {number[]} columns
 */
function lightDots(element, columns) {
  const path = dots(columns);
  if (element.getAttribute("d") !== path) element.setAttribute("d", path);
}

const EVERY_DOT = dots(Array(MODULE_SIZE).fill(0xff));

/** @param {number} position */
function drawModule(position) {
  const x = (position % MODULES_IN_A_ROW) * SIDE;
  const y = Math.floor(position / MODULES_IN_A_ROW) * (SIDE + MARGIN);
  const lit = svg("path", { class: "lit" });
  const blinking = svg("path");
  const mark = svg("line", { x2: SIDE, y1: SIDE + MARGIN / 2, y2: SIDE + MARGIN / 2 });
  const parts = [svg("path", { d: EVERY_DOT }), lit, blinking, mark];
  const element = svg("g", { class: "module", transform: `translate(${x} ${y})` }, ...parts);
  return { element, lit, blinking };
}

/** @type {(shape: Shape) => Drawing} */
export function drawMatrix({ digits: count }) {
  const modules = Array.from({ length: count }, (_, position) => drawModule(position));
  const width = Math.min(count, MODULES_IN_A_ROW) * SIDE + 2 * MARGIN;
  const height = Math.ceil(count / MODULES_IN_A_ROW) * (SIDE + MARGIN) + MARGIN;
  const viewBox = [-MARGIN, -MARGIN, width, height].join(" ");
  return {
    element: svg("svg", { viewBox, role: "img" }, ...modules.map(({ element }) => element)),
    light(frame) {
      modules.forEach(({ element, lit, blinking }, position) => {
        const first = position * MODULE_SIZE;
        const columns = frame?.lights.slice(first, first + MODULE_SIZE) ?? [];
        const colon = frame?.blinkingLights.slice(first, first + MODULE_SIZE) ?? [];
        lightDots(lit, columns.map((column, x) => column & ~colon[x]));
        lightDots(blinking, colon);
        blinking.setAttribute("class", colon.some(Boolean) ? "lit blinking" : "");
        element.classList.toggle("flashing", frame?.flash.includes(position) ?? false);
      });
    },
  };
}
