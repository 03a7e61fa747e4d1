"""segpaneld --check --try"""

import subprocess

import pytest

from support.face_layouts import ADAFRUIT, MATRIX, SPARKFUN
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


VALUES = """
[value front/l1]
topic = meter
json = a
[value front/l2]
topic = meter
json = b
[value front/total]
value = l1 + l2
[value front/unrelated]
topic = other
[value front/probe]
file = FOLDER/probe
extract = t=(\\d+)
scale = 0.001

[page front/kw]
value = total
scale = 0.001
when = hour < 22
flash = value > 5
[page front/share]
topic = solar
value = x / total
[page front/warm]
value = probe + 1
[led front/alarm]
when = not online
"""


@pytest.fixture
def try_value(tmp_path):
    """Returns the exit status, and each line that was printed with its spaces closed up."""
    def try_value(name, *arguments):
        result = subprocess.run([SEGPANELD, "-c", path, "--try", f"front/{name}", *arguments],
                                stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                timeout=PATIENCE)
        lines = (result.stdout + result.stderr).splitlines()
        return result.returncode, [" ".join(line.split()) for line in lines]

    path = tmp_path / "segpanel.conf"
    path.write_text(panel_on("fzh100", panel="led.alarm = front:4.a\nmax_brightness = l1 / 5")
                    + VALUES.replace("FOLDER", str(tmp_path)))
    return try_value


def test_a_payload_goes_to_the_values_that_a_page_reads_and_to_no_other(try_value):
    status, lines = try_value("kw", "--payload", '{"a":4000,"b":1500}', "--set", "hour=9")
    assert (status, lines[:-3]) == (0, [
        "value l1 of panel front follows meter", "json 4000",
        "value l2 of panel front follows meter", "json 1500",
        "value total of panel front is l1 + l2", "value 5500",
        "page kw of panel front is total", "value 5500", "scale 5.5",
        "when hour < 22 is true", "flash value > 5 is true", 'shows "5.5"'])


@pytest.mark.parametrize("arguments, status, line", [
    ("kw --set l1=1 --set l2=2 --set hour=9", 0, 'shows "0.003"'),
    ("kw --set total=7000 --set hour=9", 0, 'shows "7"'),
    ("kw --set total=7000 --set hour=22", 0, "shows nothing: the page takes no turn"),
    ("kw --set total=unavailable --set hour=9", 0, "flash value > 5 is missing, so false"),
    ("kw --set l1=1 --set hour=9", 65, "value (missing); give it with --set l2=VALUE"),
    ('kw --payload {"a":1}', 65, 'json drops it: the message has no field "b"'),
    ("total --set l1=1 --set l2=2", 0, "value 3"),
    ("total --set l1=1 --set l2=off", 65, 'l2 is the text "off"'),
    ("share --payload 50 --set total=200", 0, 'shows "0.25"'),
    ("share --payload 50 --set total=0", 65, 'shows "----"'),
    ("share --payload 50", 65, "value (missing); give it with --set l1=VALUE"),
    ("alarm", 0, "led off"),
    ("alarm --set online=false", 0, "led on"),
    ("max_brightness --set l1=200", 0, "cap l1 / 5 is 40"),
    ("max_brightness", 65, "value (missing); give it with --set l1=VALUE"),
    ("kw --set l9=1", 64, "--set l9=1: write NAME=VALUE"),
    ("kw --set l1", 64, "--set l1: write NAME=VALUE"),
])
def test_set_gives_what_an_expression_reads(try_value, arguments, status, line):
    actual, lines = try_value(*arguments.split())
    assert any(line in printed for printed in lines), lines
    assert actual == status, lines


@pytest.mark.parametrize("content, status, line", [
    ("crc=YES t=21500\n", 0, 'shows "22.5"'),
    ("crc=NO\n", 65, "extract drops it: "),
    (None, 65, "/probe: No such file or directory"),
], ids=["read", "no match", "unreadable"])
def test_a_file_is_really_read(tmp_path, try_value, content, status, line):
    if content:
        (tmp_path / "probe").write_text(content)
    actual, lines = try_value("warm")
    assert any(line in printed for printed in lines), lines
    assert actual == status, lines


def test_a_rule_is_tried_on_held_values(run, tmp_path):
    (tmp_path / "segpanel.conf").write_text(
        LAYOUT + "[value front/egg]\ntimer = down\n[rule front/soon]\nwhen = egg == 75\ndo = test")
    assert "egg == 75 is false" in run("--try", "front/soon").stdout
    result = run("--try", "front/soon", "--set", "egg=1:15")
    assert result.returncode == 0 and "egg == 75 is true" in result.stdout


@pytest.fixture
def draw(run, tmp_path):
    """Returns what the `shows` line says, and the rows of the picture below it."""
    def draw(layout, payload):
        (tmp_path / "segpanel.conf").write_text(layout + "[page front/raw]\ntopic = raw\n")
        result = run("--try", "front/raw", "--payload", payload)
        assert result.returncode == 0, result.stderr
        shows, *picture = [line[11:] for line in result.stdout.splitlines()[2:]]
        return shows, picture

    return draw


def test_seven_segments_are_drawn(draw):
    assert draw(panel_on("zlg72128", panel="colon.2 = front:4.b"), "12:34") == ('"12:34"', [
        "     _   _",
        "  |  _|. _| |_|",
        "  | |_ . _|   |",
    ])


def test_fourteen_segments_are_drawn(draw):
    assert draw(SPARKFUN, "WX:Y.Z") == ('"WX:Y.Z"', [
        r"                            _____",
        r"|     |   \   /    \   /        /",
        r"|     |    \ /  :   \ /        /",
        r"| / \ |    / \       |       /",
        r"|/   \|   /   \      |   .  /____",
    ])


def test_a_matrix_is_drawn(draw):
    assert draw(MATRIX, "Привет") == ('"Привет"', [
        "",
        "####",
        "#  #",
        "#  # ###  #  # ###   ##  ###",
        "#  # #  # # ## ###  # ##  #",
        "#  # #  # ## # #  # ##    #",
        "#  # ###  #  # ###   ##   #",
        "     #",
    ])


def test_a_long_matrix_is_drawn_eight_modules_at_a_time(draw):
    shows, picture = draw(MATRIX + "chain = 9\n", "null")
    assert shows == '"---------"'
    assert picture == [""] * 4 + ["  ####  " * 7 + "  ####"] + [""] * 8 + ["  ####"] + [""] * 3


@pytest.mark.parametrize("layout, payload, shows, height", [
    (ADAFRUIT, "12:34", '"12:34"', 5),
    (ADAFRUIT, "null", '"----"', 5),
    (ADAFRUIT, "Kitchen", 'scrolling "Kitchen"', 0),
    (MATRIX, "-12.5°C", '"-12.5°C"', 8),
    (MATRIX, "é中", '"é#"', 8),
    (MATRIX, "Γεια σου, Zoë.", 'scrolling "Γεια σου, Zoë."', 0),
], ids=range(6))
def test_the_characters_are_printed_and_only_a_standing_page_is_drawn(draw, layout, payload, shows,
                                                                      height):
    said, picture = draw(layout, payload)
    assert (said, len(picture)) == (shows, height)
