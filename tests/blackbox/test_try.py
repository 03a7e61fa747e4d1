"""segpaneld --check --try"""

import subprocess

import pytest

from support.models import panel_on
from support.paths import SEGPANELD
from support.waiting import PATIENCE

LAYOUT = panel_on("zlg72128", panel="colon.2 = front:4.b\nled.door = front:4.a") + """
[page front/left]
topic = printer/+
match = id=7
json = job.minutes
map = 0=
scale = 60
format = duration

[page front/raw]
topic = raw

[page front/time]
clock = %H:%M

[led front/door]
topic = door
map = open=flash
"""


@pytest.fixture
def run(tmp_path):
    path = tmp_path / "segpanel.conf"
    path.write_text(LAYOUT)
    return lambda *arguments, stdin="": subprocess.run(
        [SEGPANELD, "-c", path, "--check", *arguments], input=stdin, capture_output=True, text=True,
        timeout=PATIENCE)


def rows(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()[1:]]


def test_each_step_is_shown(run):
    result = run("--try", "front/left", stdin='{"id":7,"job":{"minutes":24.25}}\n')
    assert result.returncode == 0
    assert rows(result)[:6] == ["match id=7", "json 24.25", "map 24.25", "scale 1455",
                                "format 1455 seconds", 'shows "24:15"']


@pytest.mark.parametrize("name, payload, status, row", [
    ("left", '{"id":8}', 65, 'match drops it: id is "8", not "7"'),
    ("left", '{"id":7,"job":[{"m":1}]}', 65, "job[0].m = 1"),
    ("left", '{"id":7,"job":{"minutes":"n/a"}}', 65, 'scale drops it: "n/a" is no number'),
    ("left", '{"id":7,"job":{"minutes":-1}}', 65, 'format drops it: "-60" is out of range'),
    ("left", '{"id":7,"job":{"minutes":null}}', 0, 'shows "----"'),
    ("left", '{"id":7,"job":{"minutes":0}}', 0, "shows nothing: the page takes no turn"),
    ("left", '{"id":7', 65, "json drops it: invalid JSON"),
    ("left", " " * 300000, 65, "payload drops it: the payload is 300000 bytes; the limit is 256"),
    ("raw", "123456", 0, 'shows scrolling "123456"'),
    ("raw", "\x1b[2J", 0, "payload ?[2J"),
    ("door", "open", 0, "led flash"),
    ("door", "ajar", 65, 'led drops it: "ajar" is not on, off or flash'),
], ids=range(12))
def test_the_outcome_names_its_step(run, name, payload, status, row):
    result = run("--try", f"front/{name}", stdin=payload)
    assert result.returncode == status
    assert any(line.startswith(row) for line in rows(result)), result.stdout


@pytest.mark.parametrize("name", ["left", "front/time", "front/lfet"])
def test_a_wrong_name_lists_the_right_ones(run, name):
    result = run("--try", name, "--payload", "1")
    assert result.returncode == 64
    assert result.stderr.endswith("try front/left, front/raw, front/door\n")
