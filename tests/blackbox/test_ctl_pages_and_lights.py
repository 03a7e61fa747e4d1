"""segpanelctl's `pages`, `brightness`, `led` and `notify --replace`."""

from support.ctl import NO_PANEL, OFFLINE, REFUSED
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal

FRONT = panel_on("tm1638", panel="led.beep = front:4.a")
KEYS_ONLY = panel_on("tm1650", "pad").replace("digits = pad:0-3", "")


def test_brightness(ctl, start):
    daemon = start(FRONT)
    for word, level in [("down", 6), ("30", 2), ("up", 3)]:
        assert ctl.output("brightness", "front", word) == ""
        assert daemon.chip()["brightness"] == level
    assert "from 0 to 100, up or down" in ctl.failure(REFUSED, "brightness", "front", "-5")


def test_led(ctl, start):
    daemon = start(FRONT)
    for words, is_lit in [(["on"], 1), (["toggle"], 0), (["pulse", "600"], 1)]:
        assert ctl.output("led", "front", "beep", *words) == ""
        assert daemon.chip()["lit"][4] == is_lit
    ctl.output("led", "front", "beep", "pulse")
    wait_equal(lambda: daemon.chip()["lit"][4], 0)
    assert "it has beep" in ctl.failure(REFUSED, "led", "front", "bep", "on")
    assert "number of seconds" in ctl.failure(REFUSED, "led", "front", "beep", "pulse", "long")


def test_notify_replace(ctl, start):
    daemon = start(FRONT)
    ctl.output("notify", "front", "1111", "--hold")
    ctl.output("notify", "front", "2222", "--hold", "--replace")
    assert "a notification is in front" in ctl.failure(0, "notify", "front", "3333", "--hold")
    assert lit(daemon) == glyphs("2222")
    ctl.output("notify", "front", "", "--replace")
    assert lit(daemon) == glyphs("")


def test_pages_has_the_command_just_before_it(ctl, start):
    start(FRONT + "[page front/room]\ntopic = room\n" + KEYS_ONLY)
    ctl.output("show", "front", "21.5")
    ctl.output("send", "front", "page/note", '{"text":"door","priority":2}')
    assert ctl.output("pages").splitlines() == [
        "PANEL       PAGE  ORIGIN      PRIORITY  SHOWING  SKIPPED",
        "test/front  main  sent        0         21.5     priority",
        "test/front  room  configured  0         ----     missing",
        "test/front  note  sent        2         door",
    ]
    (entry,) = ctl.json("pages", "front")
    assert (entry["panel"], [page["skipped"] for page in entry["pages"]]) == (
        "test/front", ["priority", "missing", None])
    assert "no panel among test/pad has digits" in ctl.failure(NO_PANEL, "pages", "pad")


def test_pages_does_not_pass_off_what_a_stopped_daemon_left(ctl, start, client):
    start(FRONT).stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    result = ctl.run("pages", "front")
    assert (result.returncode, result.stdout) == (OFFLINE, "")
    assert "the node is offline" in result.stderr
