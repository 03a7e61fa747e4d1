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

/**
 * All but the commonest, or all if there is a tie.
 * @param {[string, number][]} counts
 */
const unusual = (counts) =>
  counts.slice(counts[0]?.[1] === counts[1]?.[1] ? 0 : 1).map(([build]) => build);

/** @param {NodeRecord[]} nodes */
export function surveyBuilds(nodes) {
  const builds = nodes.map(buildsOf);
  const versions = tally(builds.map(([version]) => version));
  const configs = tally(builds.map(([, config]) => config));
  // Where no two nodes have the same file, none is meant to.
  const sharesFiles = configs[0]?.[1] > 1;
  return {
    counts: [versions, configs].filter((counts) => counts.length > 1).flat(),
    unusual: new Set([...unusual(versions), ...(sharesFiles ? unusual(configs) : [])]),
  };
}
