"""Each command through the real broker and daemon, checked on the topics and on the chip."""

import random
import time

import pytest

from support.client import Panel
from support.keypads import MODELS, WIRINGS
from support.waiting import wait_equal, wait_until

DIGITS = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F]
DASHES = [0x40] * 4
DARK = [0] * 4


def layout_of(wiring, name="front", extra=""):
    """Four digits, and an LED and a colon on the fifth."""
    grids = "grids = 5" if wiring == "fzh100" else ""
    return (f"[chip {name}]\n{WIRINGS[wiring]}\n{grids}\n[panel {name}]\ndigits = {name}:0-3\n"
            f"led.alarm = {name}:4.a\ncolon.2 = {name}:4.b\n{extra}\n")


def number(digits):
    return [0 if digit == "_" else DIGITS[int(digit)] for digit in digits]


class Front(Panel):
    def __init__(self, client, daemon):
        super().__init__(client)
        self.daemon = daemon

    @property
    def lit(self):
        return self.daemon.chip()["lit"][:5]

    def expect(self, segments, lamps=0):
        assert (self.segments, self.lit) == (segments, [*segments, lamps])

    def wait_for(self, segments, lamps=0):
        wait_equal(lambda: (self.segments, self.lit), (segments, [*segments, lamps]))


@pytest.fixture
def front(start, client):
    def front(wiring="zlg72128", extra="", **options):
        return Front(client, start(layout_of(wiring, extra=extra), **options))

    return front


@pytest.mark.parametrize("wiring", MODELS)
def test_display(front, wiring):
    panel = front(wiring)
    panel.apply("display", "21°C")
    panel.expect([0x5B, 0x06, 0x63, 0x39])
    assert panel.state["text"] == "21°C"
    panel.apply("display", "12:34")
    panel.expect(number("1234"), lamps=0x02)
    assert panel.frame["colons"] == [2]
    panel.apply("display", "unavailable")
    panel.expect(DASHES)
    panel.apply("display", "")
    panel.expect(DARK)


def test_a_long_number_scrolls(front):
    panel = front(extra="scroll_step = 100ms")
    panel.apply("display", "12345")
    for window in ("2345", "___1"):
        wait_until(lambda: panel.lit[:4] == number(window), window)


def test_segments(front):
    panel = front()
    panel.apply("segments", [118, 121, 184])
    panel.expect([118, 121, 184, 0])


@pytest.mark.parametrize("wiring", ["zlg72128", "fzh100"])
def test_flash_at_any_rate_and_for_a_time(front, wiring):
    panel = front(wiring)
    panel.apply("display", "1234")
    panel.apply("flash", {"digits": [0, 1], "on": 0.07, "off": 0.07})
    assert panel.state["flash"] == panel.frame["flash"] == [0, 1]
    for phase in ("__34", "1234", "__34"):
        wait_equal(lambda: panel.lit[:4], number(phase))
    assert panel.segments == number("1234")
    panel.apply("flash", {"duration": 0.2})
    wait_equal(lambda: (panel.state["flash"], panel.frame["flash"]), ([], []))
    panel.wait_for(number("1234"))


def test_blank(front):
    panel = front()
    panel.apply("display", "1234")
    panel.apply("blank", [0, 2])
    panel.expect(number("_2_4"))
    assert panel.state["blank"] == [0, 2]
    panel.apply("blank", "off")
    panel.expect(number("1234"))


def test_power_keeps_content_and_brightness(front):
    panel = front("fzh100")
    panel.apply("brightness", "50")
    panel.apply("power", "OFF")
    panel.apply("display", "42")
    panel.expect(DARK)
    assert panel.state["power"] is False
    panel.apply("power", "ON")
    panel.expect(number("__42"))
    assert panel.daemon.chip()["brightness"] == 3


def test_brightness(front):
    panel = front("fzh100")
    panel.apply("display", "8")
    for percent, step in (1, 0), (50, 3), (100, 7):
        panel.apply("brightness", percent)
        assert (panel.state["brightness"], panel.daemon.chip()["brightness"]) == (percent, step)
    panel.apply("brightness", 0)
    panel.expect(DARK)


def test_brightness_is_refused_where_the_chip_cannot_dim(front):
    assert "cannot dim" in front().refusal("brightness", 50)


def test_led(front):
    panel = front()
    panel.apply("led/alarm", "on")
    panel.expect(DARK, lamps=0x01)
    panel.apply("led/alarm", "flash")
    assert panel.state["leds"] == panel.frame["leds"] == {"alarm": "flash"}
    for lamps in 0x00, 0x01:
        panel.wait_for(DARK, lamps)


def test_set_is_whole_or_nothing(front):
    panel = front()
    panel.apply("", {"number": 21.46, "decimals": 1, "blank": [3], "leds": {"alarm": True}})
    panel.expect([0, 0x5B, 0x86, 0], lamps=0x01)
    state = panel.state
    assert "siren" in panel.refusal("", {"text": "no", "blank": False, "leds": {"siren": True}})
    panel.expect([0, 0x5B, 0x86, 0], lamps=0x01)
    assert panel.state == state


def test_pages_rotate_and_are_deleted(front):
    panel = front()
    for name in "1", "2":
        panel.apply(f"page/p{name}", {"number": name, "duration": 0.3})
    for name in "1", "2", "1":
        wait_equal(lambda: (panel.state["page"], panel.lit[3]), (f"p{name}", DIGITS[int(name)]))
    panel.apply("page/p1", "")
    panel.expect(number("___2"))


def test_priority_and_lifetime(front):
    panel = front(extra="lifetime = 200ms")
    panel.apply("page/urgent", {"number": 9, "priority": 1})
    panel.apply("display", "3000")
    panel.expect(number("___9"))
    panel.apply("page/urgent", {"number": 9, "priority": 1, "lifetime": 0.3})
    panel.wait_for(DASHES)


def test_a_page_follows_a_json_field(front, client):
    panel = front(extra="[page front/out]\ntopic = z/garden\njson = air.t\ndecimals = 0\nsuffix=°C")
    panel.wait_for(DASHES)
    client.publish("z/garden", {"air": {"t": 20.5}})
    panel.wait_for([0x5B, 0x06, 0x63, 0x39])
    client.publish("z/garden", {"battery": 90})
    panel.sync()
    assert panel.errors == []
    panel.expect([0x5B, 0x06, 0x63, 0x39])


def test_a_clock_keeps_the_zones_time(front):
    panel = front(extra="[page front/time]\nclock = %H:%M", environment={"TZ": "NPT-5:45"})

    def is_right():
        local = time.gmtime(time.time() + (5 * 60 + 45) * 60)
        return panel.lit == [*number(time.strftime("%H%M", local)), 0x02]

    wait_until(is_right, "the time")


def test_a_countdown_runs_to_zero(front):
    panel = front()
    panel.apply("", {"countdown": 1.5})
    panel.wait_for(number("_000"), lamps=0x02)


def test_notify(front):
    panel = front()
    panel.apply("display", "1")
    panel.apply("notify", {"number": 2, "hold": True})
    panel.apply("notify", {"number": 3, "hold": True, "flash": [0]})
    panel.apply("notify", {"number": 4, "duration": 0.1})
    panel.expect(number("___2"))
    panel.apply("notify", "")
    panel.expect(number("___3"))
    assert (panel.frame["flash"], panel.state["flash"], panel.state["text"]) == ([0], [], "1")
    panel.apply("notify", "")
    panel.wait_for(number("___1"))


def test_shift(front):
    panel = front()
    panel.apply("display", "1234")
    panel.apply("shift", {"direction": "left", "count": 1, "rotate": True})
    panel.expect(number("2341"))
    panel.apply("shift", {"direction": "right", "count": 2})
    panel.expect(number("__23"))


def test_a_lamp_test_lights_everything_and_repaints(front):
    panel = front()
    panel.apply("display", "42")

    def is_all_lit():
        panel.apply("test")
        return (panel.segments, panel.lit) == ([0xFF] * 4, [0xFF] * 4 + [0x03])

    wait_until(is_all_lit, "every lamp")
    panel.wait_for(number("__42"))


@pytest.mark.parametrize("wiring", MODELS)
def test_reset_repaints_a_scrambled_chip(start, client, wiring):
    panel = Front(client, start(layout_of(wiring).replace("[panel", "refresh = 3600s\n[panel")))
    panel.apply("display", "42")
    panel.daemon.sim("front scramble 1")
    assert panel.lit != number("__42_")
    panel.apply("reset")
    panel.wait_for(number("__42"))


def test_limits_are_refused_by_name(front):
    panel = front()
    assert "4 KiB" in panel.refusal("display", "x" * 4097)
    assert "255 characters" in panel.refusal("display", "é" * 256)
    for index in range(32):
        panel.send(f"page/p{index}", "1")
    assert "32 pages" in panel.refusal("page/more", "1")
    for _ in range(33):
        panel.send("notify", {"text": "a", "hold": True})
    assert "32 waiting notifications" in panel.refusal("notify", "b")


@pytest.mark.parametrize("configured", [0, 16, 32])
def test_a_panel_full_of_pages_survives_a_restart(front, client, configured):
    panel = front(extra="".join(f"[page front/p{index}]\ntopic = t/{index}\npriority = {index}\n"
                                for index in range(configured)))
    panel.apply("display", "88")
    for index in range(32):
        if index < configured:
            client.publish(f"t/{index}", str(index))
        else:
            panel.send(f"page/p{index}", {"number": index, "priority": index})
    assert "32 pages" in panel.refusal("page/more", "1")

    panel.daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    panel.daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    assert "32 pages" in panel.refusal("page/more", "1")
    for index in range(31, 0, -1):
        panel.wait_for(number(f"{index:_>4}"))
        client.publish(f"t/{index}" if index < configured else f"{panel.topic}/page/p{index}/set")
    assert panel.state["text"] == "88"
    panel.apply("display", "")
    panel.wait_for(number("___0"))


def random_command(chance):
    """One whose result does not depend on when it is looked at."""
    positions = chance.sample(range(4), chance.randrange(3))
    return chance.choice([
        ("display", f"{chance.uniform(-99, 999):.3f}"),
        ("display", "".join(chance.choices("AbCdEFhLo-_° 0123456789", k=4))),
        ("display", f"{chance.randrange(24)}:{chance.randrange(60):02}"),
        ("segments", [chance.randrange(256) for _ in range(4)]),
        ("", {"bar": chance.randrange(101), "leds": {"alarm": chance.random() < 0.5}}),
        ("flash", {"digits": positions, "on": 60, "off": 0.05}),
        ("blank", positions),
        ("power", chance.random() < 0.8),
        ("shift", {"direction": chance.choice(["left", "right"]), "rotate": chance.random() < 0.5}),
        ("page/beneath", {"number": chance.randrange(999), "priority": -1}),
        ("display", ""),
        ("reset", ""),
    ])


@pytest.mark.parametrize("seed", [1, 2])
def test_the_same_commands_look_the_same_on_every_model(start, client, seed):
    daemon = start("".join(
        layout_of(wiring.removesuffix("-int"), f"m{index}", "groups = all\nscroll_step = 1h")
        .replace("i2c-1", f"i2c-{index}").replace("spidev0", f"spidev{index}")
        for index, wiring in enumerate(MODELS)
    ))
    panels = {f"m{index}": Panel(client, f"m{index}") for index in range(len(MODELS))}
    chance, seen = random.Random(seed), set()
    for _ in range(60):
        path, payload = random_command(chance)
        Panel(client, "all", "segpanel/group").send(path, payload)
        for panel in panels.values():
            panel.sync()
        frame = panels["m0"].frame
        lamps = (frame["leds"]["alarm"] == "on") | bool(frame["colons"]) << 1
        for name, panel in panels.items():
            assert (panel.frame, panel.errors) == (frame, []), (name, path, payload)
            wait_equal(lambda: daemon.chip(name)["lit"][:5], [*frame["segments"], lamps])
        seen.add(tuple(frame["segments"]))
    assert len(seen) > 10
