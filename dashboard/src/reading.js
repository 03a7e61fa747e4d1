// Says what a panel shows, for those who cannot see it. Seven segments are read back as text, and
// where a digit and a letter look alike, as 5 and S do, it reads the digit.

/** @import { Frame } from "./payloads.js" */

const DOT = 0x80;
const CHARACTERS = new Map(
  Object.entries({
    " ": 0x00, 0: 0x3f, 1: 0x06, 2: 0x5b, 3: 0x4f, 4: 0x66, 5: 0x6d, 6: 0x7d, 7: 0x07, 8: 0x7f,
    9: 0x6f, A: 0x77, b: 0x7c, C: 0x39, c: 0x58, d: 0x5e, E: 0x79, F: 0x71, G: 0x3d, H: 0x76,
    h: 0x74, I: 0x30, i: 0x10, J: 0x1e, L: 0x38, N: 0x37, n: 0x54, o: 0x5c, P: 0x73, q: 0x67,
    r: 0x50, t: 0x78, U: 0x3e, u: 0x1c, y: 0x6e, "-": 0x40, _: 0x08, "=": 0x48, "°": 0x63,
    a: 0x5f, e: 0x7b, j: 0x0e, K: 0x75, M: 0x55, W: 0x6a, "%": 0x24, "/": 0x52, "?": 0x53,
  }).map(([character, segments]) => [segments, character]),
);

/**
 * @param {Frame} frame
 * @param {number} digits
 */
function readDigits({ lights, colons }, digits) {
  const characters = lights.slice(0, digits).map((lit, position) => {
    const dot = lit & DOT ? "." : "";
    const colon = colons.includes(position + 1) ? ":" : "";
    return (CHARACTERS.get(lit & ~DOT) ?? "*") + dot + colon;
  });
  return characters.join("").trim();
}

/**
 * The other faces have too many glyphs to read back, and a matrix scrolls through parts of them.
 * @param {Frame} frame
 * @param {string} showing
 */
function takeDaemonsWord({ lights, colons }, showing) {
  const isLit = colons.length > 0 || lights.some((lit) => lit > 0);
  return isLit ? showing.trim() || "a pattern" : "";
}

/**
 * @param {Frame} frame
 * @param {number} digits
 * @param {string} showing The payload of PANEL/showing, if it is known.
 */
export function describeFrame(frame, digits, showing) {
  const text = frame.face === "seven" ? readDigits(frame, digits) : takeDaemonsWord(frame, showing);
  if (!text) return "Dark";
  return `Shows ${text}${frame.flash.length > 0 ? ", flashing" : ""}`;
}
