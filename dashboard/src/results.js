// What became of a command, in a person's words.

import { remark } from "./words.js";

/** @import { Command, Verdict } from "./command.js" */
/** @import { PanelRecord } from "./records.js" */
/** @import { Remark } from "./words.js" */

const MOST_NAMES = 100;

/** @type {Record<Verdict["kind"], [string, Remark["tone"]]>} The worst come first. */
const HEADINGS = {
  refused: ["refused", "bad"],
  missing: ["missing", "bad"],
  missed: ["back, but without it", "bad"],
  awaited: ["yet to answer", "plain"],
  unseen: ["taken but not shown", "unsure"],
  covered: ["shown, but no longer", "unsure"],
  over: ["taken, no longer hidden", "good"],
  shown: ["shown", "good"],
  taken: ["taken", "good"],
};

/** @param {string[]} names */
function listed(names) {
  const rest = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return names.slice(0, MOST_NAMES).join(", ") + rest;
}

/**
 * One line for each outcome and reason.
 * @param {[PanelRecord, Verdict][]} verdicts
 */
function groupResult(verdicts) {
  const lines = Object.entries(HEADINGS).flatMap(([kind, [heading, tone]]) => {
    const alike = verdicts.filter(([, verdict]) => verdict.kind === kind);
    return [...new Set(alike.map(([, { why }]) => why))].map((why) => {
      const names = alike.filter(([, other]) => other.why === why).map(([{ address }]) => address);
      return remark(`${names.length} ${heading}${why && ` (${why})`}: ${listed(names)}\n`, tone);
    });
  });
  return { ...remark(lines.map(({ text }) => text).join(""), lines.at(0)?.tone), lines };
}

/** @param {Verdict} verdict */
function panelResult({ kind, why }) {
  const words = {
    refused: `Refused: ${why}`,
    missing: why === "no answer" ? "No answer from the node." : `No answer: the node is ${why}.`,
    missed: "",
    unseen: `Taken, but not shown: ${why}.`,
    awaited: "Sending…",
    covered: "",
    over: "",
    shown: "Shown.",
    taken: "Taken.",
  };
  return remark(words[kind], HEADINGS[kind][1]);
}

/**
 * @param {Command} command
 * @param {[PanelRecord, Verdict][]} verdicts
 * @param {boolean} isGroup
 * @returns {Remark} Its text is empty once there is nothing true left to say.
 */
export function describeResult({ fate }, verdicts, isGroup) {
  if (fate === "sending") return remark("Sending…");
  if (fate === "forbidden") return remark("Not sent: this login may not send that.", "bad");
  if (fate === "lost") return remark("The connection was lost. It may not have arrived.", "bad");
  if (fate === "unconfirmable" && !verdicts.some(([, { kind }]) => kind === "refused")) {
    return remark("Sent, but this login may not ping, so nothing confirms it.", "unsure");
  }
  return isGroup ? groupResult(verdicts) : panelResult(verdicts[0][1]);
}
