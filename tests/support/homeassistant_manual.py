"""The manual's examples for Home Assistant, read from its pages."""

import re
import textwrap

import yaml

from .paths import ROOT
from .waiting import wait_equal


def manual_blocks(language):
    """Every code block of that language in the manual, as (page, text)."""
    pattern = rf"^( *)```{language}\n(.*?)^\1```"
    return [(page.name, textwrap.dedent(text))
            for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
            for _, text in re.findall(pattern, page.read_text(), re.DOTALL | re.MULTILINE)]


def yaml_kind(text):
    """Where a reader would paste a block."""
    parsed = yaml.safe_load(text)
    if isinstance(parsed, list) or "action" in parsed:
        return "action"
    return "automation" if {"triggers", "use_blueprint"} & set(parsed) else "configuration"


def manual_yaml(kind):
    return [text for _, text in manual_blocks("ya?ml") if yaml_kind(text) == kind]


def manual_automation(alias):
    (found,) = [automation for automation in map(yaml.safe_load, manual_yaml("automation"))
                if automation.get("alias") == alias]
    return found


def manual_layout():
    """The configuration that the Home Assistant page's examples are for."""
    return next(text for page, text in manual_blocks("ini") if page == "home-assistant.md")


def type_code(daemon, code, submit="k9"):
    """On the keypad of manual_layout()."""
    for key in [f"k{int(digit) + 1}" for digit in code] + [submit]:
        daemon.sim(f"front key {key} tap")
    wait_equal(lambda: daemon.chip()["taps_waiting"], 0)
