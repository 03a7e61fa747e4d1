"""Adds up JUnit reports into the last line of scripts/test."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> tuple[str, str]:
    for tag, result in ("failure", "failed"), ("error", "failed"), ("skipped", "skipped"):
        element = case.find(tag)
        if element is not None:
            return result, element.get("message", "").partition("\n")[0][:200]
    return "passed", ""


def ended_well(reports: Path, stage: str) -> bool:
    status = reports / f"{stage}.status"
    return status.exists() and int(status.read_text()) == 0


def count_stage(reports: Path, stage: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    for report in sorted(reports.glob(f"{stage}.*.xml")):
        for case in ElementTree.parse(report).iter("testcase"):
            result, reason = outcome(case)
            counts[result] += 1
            if result != "passed":
                print(f"{result}: {stage}: {case.get('classname')} {case.get('name')}: {reason}")
    if not counts["failed"] and not (counts and ended_well(reports, stage)):
        print(f"failed: {stage}: it did not build, crashed or ran no test")
        counts["failed"] += 1
    return counts


def main(reports: str, *stages: str) -> int:
    total: Counter[str] = Counter()
    for stage in stages:
        total += count_stage(Path(reports), stage)
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
