// Which versions and configurations a fleet runs, and which nodes stand out.

/** @import { NodeRecord } from "./records.js" */

/**
 * @param {NodeRecord} node
 * @returns {[string, string]} Its version and its configuration. Either may be "".
 */
export const buildsOf = ({ info }) => [
  info?.version ? `version ${info.version}` : "",
  info?.config ? `config ${info.config}` : "",
];

/**
 * @param {string[]} builds
 * @returns {[string, number][]} How many nodes have each, the commonest first.
 */
function tally(builds) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const build of builds.filter(Boolean)) counts.set(build, (counts.get(build) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || a.localeCompare(b));
}

/** @param {NodeRecord[]} nodes */
export function surveyBuilds(nodes) {
  const builds = nodes.map(buildsOf);
  const versions = tally(builds.map(([version]) => version));
  const configs = tally(builds.map(([, config]) => config));
  // Where nothing is on most nodes, as in a home whose panels all differ, nothing stands out.
  /** @param {[string, number][]} counts */
  const minority = (counts) => (counts[0]?.[1] > nodes.length / 2 ? counts.slice(1) : []);
  const unusual = new Set([versions, configs].flatMap(minority).map(([build]) => build));
  return { versions, configs, unusual };
}
