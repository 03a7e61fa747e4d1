"""Run by Home Assistant's own Python: prints the packages that some integrations need."""

import json
import sys
from pathlib import Path

import homeassistant
from homeassistant.const import BASE_PLATFORMS

COMPONENTS = Path(homeassistant.__file__).parent / "components"
# What it loads at every start, and that has a package of its own somewhere below it.
ALWAYS_LOADED = ["analytics", "backup", "frontend", "hardware", "isal", "network", "tag"]


def requirements(integrations):
    found, seen, waiting = set(), set(), list(integrations)
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            manifest = json.loads((COMPONENTS / name / "manifest.json").read_text())
            found.update(manifest.get("requirements", []))
            waiting += manifest.get("dependencies", []) + manifest.get("after_dependencies", [])
    return sorted(found)


print("\n".join(requirements([*ALWAYS_LOADED, *BASE_PLATFORMS, *sys.argv[1:]])))
