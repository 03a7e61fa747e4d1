"""What the real daemon lights and publishes where a number could be misread."""

import re
import time

from support.client import Panel
from support.clock import Clock
from support.digits import picture, shown
from support.lifecycle import reload, restart
from support.models import lit
from support.paths import ROOT
from support.waiting import wait_equal, wait_until

CLOCK = "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"
CHAIN = "[chip front]\nboard = max7219-8\ndevice = /dev/spidev0.0\nchain = {}\n"


def wait_lit(daemon, segments):
    wait_equal(lambda: daemon.chip()["lit"][:len(segments)], segments)


def test_the_installed_file_shows_a_number_once_its_chip_is_uncommented(start, client):
    text = (ROOT / "config/segpanel.conf").read_text(encoding="utf-8").split("#[mqtt]")[0]
    daemon = start(re.sub(r"^#(?=\S)", "", text, flags=re.M))
    Panel(client).apply("display", "1234")
    assert lit(daemon) == [0x06, 0x5B, 0x4F, 0x66]
    assert "segpanel.conf:" not in daemon.log


def test_the_frame_is_what_is_lit_on_common_anode_digits(start, client):
    daemon = start("[chip front]\nmodel = fzh100\ndevice = /dev/spidev0.0\ncommon = anode\n"
                   "[panel front]\ndigits = front:0-3\nkeys = none\n")
    panel = Panel(client)
    panel.apply("", {"text": "21.5"})
    assert panel.segments == lit(daemon) == [0x5B, 0x06, 0x08, 0x6D]
    panel.apply("display", "Err.")
    assert panel.segments == lit(daemon) == [0x79, 0x50, 0x50, 0x00]


def test_a_rounded_value_regains_its_decimal_when_a_reload_adds_dots(start, client):
    daemon = start(CLOCK)
    Panel(client).apply("display", "21.5")
    wait_lit(daemon, [0x00, 0x00, 0x5B, 0x5B])
    reload(daemon, CLOCK + "dots = all\n")
    wait_lit(daemon, [0x00, 0x5B, 0x86, 0x6D])
    reload(daemon, CLOCK)
    wait_lit(daemon, [0x00, 0x00, 0x5B, 0x5B])


def test_a_reload_lengthens_a_chain_and_keeps_the_value(start, client):
    daemon = start(CHAIN.format(1))
    Panel(client).apply("display", "1.23456789")
    reload(daemon, CHAIN.format(2))
    wait_lit(daemon, [0x6F, 0x7F, 0x07, 0x7D, 0x6D, 0x66, 0x4F, 0x5B, 0x86] + [0x00] * 7)


def test_a_clock_with_seconds_stands_on_four_digits(start, client, tmp_path):
    clock = Clock(tmp_path)
    clock.set(14 * 3600 + 20 * 60 + 5 - time.time() % 86400, "timesyncd")
    layout = CLOCK + "[page front/time]\nclock = %H:%M:%S\n"
    daemon = start(layout, environment=clock.environment)
    panel = Panel(client)
    wait_equal(lambda: shown(panel), "14:20")
    reload(daemon, layout.replace("%H:%M:%S", "%T"))
    restart(daemon, client)
    wait_equal(lambda: shown(panel), "14:20")
    clock.set(14 * 3600 + 20 * 60 + 59 - time.time() % 86400, "timesyncd")
    panel.apply("flash", "off")
    wait_equal(lambda: shown(panel), "14:21")
    frames = [m.json["segments"] for m in client.on("segpanel/test/front/frame")]
    assert {picture(frame) for frame in frames} - {"----"} == {"1420", "1421"}


def test_a_scrolling_time_does_not_pass_through_another(start, client):
    start(CHAIN.format(1) + "[panel front]\ndigits = front:0-3\nscroll_step = 100ms\n")
    Panel(client).apply("display", "14:20:41")

    def seen():
        return {picture(m.json["segments"]) for m in client.on("segpanel/test/front/frame")}

    wait_until(lambda: {"14.20.", "41__"} <= seen(), seen)
    assert not seen() & {"4.20.4", "20.41", "0.41_"}


def test_a_colon_after_the_last_of_64_digits_lights(start, client):
    layout = CHAIN.format(8) + "[panel front]\ndigits = front\ncolon.64 = front:0.dp\n"
    daemon = start(layout)
    panel = Panel(client)
    panel.apply("display", "1" * 64 + ":")
    assert panel.frame["colons"] == [64]
    assert daemon.chip()["lit"][0] == 0x86
    assert "warning" not in daemon.log
    reload(daemon, layout + "scroll_step = 1s\n")
    restart(daemon, client)
    wait_equal(lambda: daemon.chip()["lit"][0], 0x86)
