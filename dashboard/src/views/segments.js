// Draws seven-segment digits or fourteen-segment characters, with their dots and colons.

import { svg } from "../dom.js";

/** @import { Drawing, Shape } from "./display.js" */

const HEIGHT = 84;
const MIDDLE = HEIGHT / 2;
const SPACING = 28;
const COLON_WIDTH = 16;
const MARGIN = 22;
const GAP = 1.4;
const ROW_PITCH = HEIGHT + 32;
// With more, they would be too small to read on a phone.
const DIGITS_IN_A_ROW = 16;

/**
 * A level or upright bar with pointed ends.
 * @param {number[]} ends
 * @param {number} halfStroke
 */
function bar([x1, y1, x2, y2], halfStroke) {
  const [dx, dy] = [Math.sign(x2 - x1), Math.sign(y2 - y1)];
  const length = x2 - x1 + (y2 - y1);
  const shoulder = GAP + halfStroke;
  const outline = [
    [GAP, 0],
    [shoulder, halfStroke],
    [length - shoulder, halfStroke],
    [length - GAP, 0],
    [length - shoulder, -halfStroke],
    [shoulder, -halfStroke],
  ];
  return outline
    .map(([along, across]) => [x1 + along * dx + across * dy, y1 + along * dy + across * dx])
    .join(" ");
}

/**
 * A diagonal that fills two opposite corners of the space between the bars.
 * @param {number[]} corners
 */
function diagonal([x1, y1, x2, y2]) {
  const [dx, dy] = [3.5 * Math.sign(x2 - x1), 9 * Math.sign(y2 - y1)];
  return [[x1, y1], [x1 + dx, y1], [x2, y2 - dy], [x2, y2], [x2 - dx, y2], [x1, y1 + dy]].join(" ");
}

/**
 * The ends of segments a to f.
 * @param {number} width
 */
const ring = (width) => [
  [0, 0, width, 0],
  [width, 0, width, MIDDLE],
  [width, MIDDLE, width, HEIGHT],
  [0, HEIGHT, width, HEIGHT],
  [0, MIDDLE, 0, HEIGHT],
  [0, 0, 0, MIDDLE],
];

/** @typedef {{ width: number, outlines: string[] }} Glyph Its segments, in their bits' order. */

/** @type {(width: number, halfStroke: number) => Glyph} */
function sevenSegments(width, halfStroke) {
  const bars = [...ring(width), [0, MIDDLE, width, MIDDLE]];
  return { width, outlines: bars.map((ends) => bar(ends, halfStroke)) };
}

/** @type {(width: number, halfStroke: number) => Glyph} */
function fourteenSegments(width, halfStroke) {
  const [centre, clear] = [width / 2, halfStroke + GAP];
  const bars = [...ring(width), [0, MIDDLE, centre, MIDDLE], [centre, MIDDLE, width, MIDDLE]];
  /** @type {(outer: number, inner: number, upright: number[]) => string[]} */
  const fan = (outer, inner, upright) => [
    diagonal([clear, outer, centre - clear, inner]),
    bar(upright, halfStroke),
    diagonal([width - clear, outer, centre + clear, inner]),
  ];
  const outlines = [
    ...bars.map((ends) => bar(ends, halfStroke)),
    ...fan(clear, MIDDLE - clear, [centre, halfStroke, centre, MIDDLE]),
    ...fan(HEIGHT - clear, MIDDLE + clear, [centre, MIDDLE, centre, HEIGHT - halfStroke]),
  ];
  return { width, outlines };
}

const SEVEN = sevenSegments(44, 5);
const FOURTEEN = fourteenSegments(54, 3.6);

/**
 * @param {Glyph} glyph
 * @param {number} x
 */
function drawDigit({ width, outlines }, x) {
  const segments = [
    ...outlines.map((points) => svg("polygon", { points })),
    svg("circle", { cx: width + 14, cy: HEIGHT + 0.5, r: 4.6 }),
  ];
  const mark = svg("line", { x2: width, y1: HEIGHT + 13, y2: HEIGHT + 13 });
  const element = svg("g", { class: "digit", transform: `translate(${x})` }, ...segments, mark);
  return { element, segments };
}

/** @param {number} cx */
function drawColon(cx) {
  const dots = [0.3, 0.7].map((height) => svg("circle", { cx, cy: HEIGHT * height, r: 4.6 }));
  return svg("g", { class: "colon" }, ...dots);
}

/** @param {Shape} shape */
function drawDigits({ face, digits: count, colons: wired }) {
  const glyph = face === "fourteen" ? FOURTEEN : SEVEN;
  const rows = Array.from({ length: Math.ceil(count / DIGITS_IN_A_ROW) || 1 }, (_, row) =>
    svg("g", { transform: `translate(0 ${row * ROW_PITCH}) skewX(-6) translate(${HEIGHT / 20})` }),
  );
  const digits = [];
  /** @type {Map<number, SVGElement>} */
  const colons = new Map();
  let [row, x, width] = [rows[0], 0, 0];
  for (let position = 0; position <= count; position++) {
    if (wired.includes(position)) {
      colons.set(position, row.appendChild(drawColon(x - (SPACING - COLON_WIDTH) / 2)));
      x += COLON_WIDTH;
    }
    width = Math.max(width, x - SPACING);
    if (position === count) break;
    const ownRow = rows[Math.floor(position / DIGITS_IN_A_ROW)];
    if (ownRow !== row) [row, x] = [ownRow, 0];
    digits.push(drawDigit(glyph, x));
    row.append(digits[position].element);
    x += glyph.width + SPACING;
  }
  const height = HEIGHT + (rows.length - 1) * ROW_PITCH;
  const viewBox = [-MARGIN, -MARGIN, width + 2 * MARGIN + 4, height + 2 * MARGIN].join(" ");
  return { element: svg("svg", { viewBox, role: "img" }, ...rows), digits, colons };
}

/** @type {(shape: Shape) => Drawing} */
export function drawSegments(shape) {
  const { element, digits, colons } = drawDigits(shape);
  return {
    element,
    light(frame) {
      digits.forEach((digit, position) => {
        const lit = frame?.lights[position] ?? 0;
        const blinking = frame?.blinkingLights[position] ?? 0;
        digit.segments.forEach((part, bit) => {
          part.classList.toggle("lit", (lit & (1 << bit)) > 0);
          part.classList.toggle("blinking", (blinking & (1 << bit)) > 0);
        });
        digit.element.classList.toggle("flashing", frame?.flash.includes(position) ?? false);
      });
      for (const [position, colon] of colons) {
        colon.classList.toggle("lit", frame?.colons.includes(position) ?? false);
        colon.classList.toggle("blinking", frame?.blinkingColons.includes(position) ?? false);
      }
    },
  };
}
