"""A reload keeps the broker's connection and a chip's device if their settings compare equal.

A setting that the comparison forgot would be ignored in silence. Panels are not compared at all.
"""

import re

import pytest

from support.paths import ROOT


def between(path, start, end):
    text = re.sub(r"/\*.*?\*/", "", (ROOT / path).read_text(), flags=re.DOTALL)
    return text.split(start, 1)[1].split(end, 1)[0]


def fields(declarations):
    return set(re.findall(r"(\w+)(?:\[\w+\])?[,;]", declarations))


@pytest.mark.parametrize("declarations, comparison, exempt", [
    (between("common/broker/settings.h", "struct broker_settings {", "\n};"),
     between("common/broker/settings.c", "bool broker_settings_same_connection", "\n}"),
     # `hosts` is the same list, and every reload passes the age to the outbox.
     {"host", "key_max_age"}),
    # Later settings lie inside `reserved`, which is compared byte by byte.
    (between("lib/include/segpanel.h", "struct segpanel_config {", "struct {"),
     between("daemon/config/layout.c", "bool chip_carries_on", "\n}"),
     set()),
], ids=["mqtt", "chip"])
def test_every_setting_is_compared(declarations, comparison, exempt):
    declared = fields(declarations)
    assert len(declared) > 10
    assert declared - set(re.findall(r"->(\w+)", comparison)) == exempt
