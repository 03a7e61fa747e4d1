"""`config` in NODE/info and in --check."""

import json
import re
import subprocess

import pytest

from support.lifecycle import reload, restart
from support.models import panel_on
from support.paths import SEGPANELD
from support.waiting import PATIENCE, wait_equal

PAGE_A = "[page front/a]\ntopic = site/${node}/count\nsuffix = C\n"
PAGE_B = "[page front/b]\ntopic = segpanel/gate/pad/entry\nmatch = code=1234\njson = seq\n"
ACTIONS = "press = display 1\n", "press = display 2\n"
KEY = "[key front/k1]\n" + "".join(ACTIONS)
BASE = ("[mqtt]\ntls = yes\n" + panel_on("tm1638", panel="led.Run = front:4.a")
        + PAGE_A + PAGE_B + KEY)


def edited(old, new):
    assert old in BASE
    return BASE.replace(old, new)


def hash_of(path):
    output = subprocess.run([SEGPANELD, "--check", "-c", path], check=True, capture_output=True,
                            text=True, timeout=PATIENCE).stdout
    return re.search(r"^  config +([0-9a-f]{8})$", output, re.MULTILINE)[1]


@pytest.fixture
def is_alike(tmp_path):
    def is_alike(text):
        (tmp_path / "a.conf").write_text(BASE)
        (tmp_path / "b.conf").write_text(text)
        return hash_of(tmp_path / "a.conf") == hash_of(tmp_path / "b.conf")

    return is_alike


ALIKE = {
    "node": BASE + "[daemon]\nnode = hall\nstate_dir = /var/lib/hall\n",
    "password": edited("tls = yes\n", "tls = yes\nusername = hall\nPassword = hunter2\n"),
    "password file": edited("tls = yes\n", "tls = yes\nusername = hall\npassword_file = /p\n"),
    "certificate": edited("tls = yes\n", "tls = yes\ncert_file = /c\nkey_file = /k\n"),
    "code": edited("1234", "9876"),
    "spelling": edited("suffix = C\n", '\n# why\n   SUFFIX="C"  ; unit\n'),
    "order of keys": edited("topic = site/${node}/count\nsuffix = C\n",
                            "suffix = C\ntopic = site/${node}/count\n"),
    "order of kinds": KEY + edited(KEY, ""),
}
UNLIKE = {
    "value": edited("suffix = C", "suffix = c"),
    "key": edited("suffix = C", "prefix = C"),
    "section's name": edited("front/a]", "front/c]"),
    "LED's name": edited("led.Run", "led.run"),
    "broker": edited("tls = yes\n", "tls = yes\nhost = other\n"),
    "another match": edited("suffix = C\n", "suffix = C\nmatch = id=1\njson = t\n"),
    "order of pages": edited(PAGE_A + PAGE_B, PAGE_B + PAGE_A),
    "order of actions": edited("".join(ACTIONS), "".join(reversed(ACTIONS))),
}


@pytest.mark.parametrize("edit", ALIKE)
def test_what_does_not_count(is_alike, edit):
    assert is_alike(ALIKE[edit])


@pytest.mark.parametrize("edit", UNLIKE)
def test_what_counts(is_alike, edit):
    assert not is_alike(UNLIKE[edit])


def test_info_has_the_hash_of_the_file_that_is_in_use(start, client):
    def announced(node="test"):
        return json.loads(client.last(f"segpanel/{node}/info") or "{}").get("config")

    layout = panel_on("tm1638")
    daemon = start(layout + PAGE_A)
    first = hash_of(daemon.config_path)
    wait_equal(announced, first)
    assert json.loads(client.last("segpanel/test/info"))["protocol"] == 2
    start(layout + PAGE_A, node="other")
    wait_equal(lambda: announced("other"), first)

    reload(daemon, layout)
    second = hash_of(daemon.config_path)
    assert second != first
    wait_equal(announced, second)
    restart(daemon, client)
    assert announced() == second
