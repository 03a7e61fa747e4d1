"""Pages and LEDs that follow topics, through a real broker."""

import json
import time
from datetime import datetime, timedelta, timezone

import pytest

from support.client import Panel
from support.clock import Clock
from support.digits import shown, wait_shown
from support.lifecycle import reload, restart
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

BOARD = """
[chip front]
model = zlg72128
device = /dev/i2c-1

[panel front]
digits = front:0-3
keys = front
colon.2 = front:4.b
led.alarm = front:4.a
groups = lobby
"""


def page(lines, name="p", topic="t"):
    return f"[page front/{name}]\ntopic = '{topic}'\n{lines}\n"


@pytest.fixture
def send(client, panel):
    """Publishes, and returns what the panel then shows."""

    def send(payload, topic="t", **options):
        client.publish(topic, payload, **options)
        panel.sync()
        return shown(panel)

    return send


def stat(client, name):
    count = len(client.wait_count("segpanel/test/stats")) + 1
    client.publish("segpanel/test/stats/set")
    return client.wait_count("segpanel/test/stats", count)[-1].json[name]


PRINTER = {"print": {"ams": [{"tray_color": "000000FF", "id": str(n)} for n in range(380)],
                     "mc_percent": 87}}
REAL_PAYLOADS = {
    "domoticz": ("match = idx=84\njson = svalue1",
                 [({"idx": 84, "svalue1": "21.8"}, "_21.8"),
                  ({"idx": 12, "svalue1": "779"}, "_21.8")]),
    "printer": ("json = print.mc_percent", [(PRINTER, "__87")]),
    "kilowatts": ("scale = 0.001", [("11040", "11.04"), ("-1166", "-1.17"), ("UNDEF", "----")]),
    "tenths": ("scale = 0.1", [("127", "_12.7")]),
    "fahrenheit": ("scale = 5/9\noffset = -160/9\ndecimals = 1",
                   [("74.5", "_23.6"), ("32", "__0.0")]),
    "seconds": ("format = duration", [("1455", "24:15"), (str(41 * 86400), "_41d")]),
    "door": ("json = contact\nmap = true=SHUt, false=OPEn", [({"contact": False}, "0PEn")]),
    "parts": ("json = params.switch:0.apower",
              [({"params": {"switch:0": {"apower": 8.5}}}, "__8.5"),
               ({"params": {"switch:0": {"voltage": 231}}}, "__8.5")]),
    "odd fields": ("json = v", [('{"v":2,"name":"a\\u0000"}', "___2"), ('{"v":Infinity}', "----"),
                                ('{"v":3,"x":-nan,"y":inf}', "___3"), ('{"v":-inf}', "----")]),
    "cut short": ("", [(b"21.5\xc2", "21.5?"), (b"5 m\xc2", "5_m?"), (b"21\xe2\x84", "_21?"),
                       (b"21\xb0", "_21°"), (b"1 d\xe9", "1_de")]),
    "cut field": ("json = v", [(b'{"v":"21.5\xc2","t":1}', "21.5?")]),
    "quoted": ("", [('"heat"', "heat"), ("UNDEF", "----"), ('"21.5"', "_21.5")]),
}


@pytest.mark.parametrize("lines, steps", REAL_PAYLOADS.values(), ids=REAL_PAYLOADS)
def test_real_payloads_need_no_script(start, panel, send, lines, steps):
    start(BOARD + page(lines))
    assert [send(payload) for payload, _ in steps] == [expected for _, expected in steps]
    assert panel.errors == []


def test_a_finish_time_ticks_and_outlives_a_restart(start, panel, send):
    daemon = start(BOARD + page("format = until"))
    finish = datetime.now(timezone(timedelta(hours=-5))) + timedelta(hours=2, seconds=119)
    assert send(finish.isoformat()) == "2h01"
    daemon.stop()
    wait_shown(panel, "----")
    daemon.start()
    wait_shown(panel, "2h01")
    wait_equal(lambda: panel.client.last("segpanel/test/status"), "online")
    send(str(time.time() + 1))
    wait_shown(panel, "_0:00")


def start_at(start, tmp_path, utc, layout):
    """Starts a daemon in central Europe, and returns it with a function that sets its clock."""
    clock = Clock(tmp_path)

    def set_clock(utc):
        clock.set(datetime.fromisoformat(utc + "+00:00").timestamp() - time.time(), "timesyncd")

    set_clock(utc)
    zone = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    return start(layout, environment={**clock.environment, **zone}), set_clock


@pytest.mark.parametrize("sent_at", ["00:40:05", "01:40:05"], ids=["first pass", "second pass"])
def test_a_time_in_the_repeated_hour_stays_the_same_after_a_restart(
        start, client, panel, send, tmp_path, sent_at):
    layout = BOARD + page("format = since")
    daemon, set_clock = start_at(start, tmp_path, f"2026-10-25T{sent_at}", layout)
    assert send("2026-10-25 02:30", retain=True).startswith("10:")
    later = datetime.fromisoformat(f"2026-10-25T{sent_at}") + timedelta(hours=1)
    restart(daemon, client, lambda: set_clock(later.isoformat()))
    assert shown(panel).startswith("70:")


def test_a_date_in_figures_alone_is_that_date(start, panel, send, tmp_path):
    start_at(start, tmp_path, "2026-12-24T14:59:00", BOARD + page("format = until"))
    assert send("20261224180030") == "2h01"
    assert send("20261324180030") == "----"
    assert "neither a Unix time before 2100" in panel.errors[-1]["error"]


@pytest.mark.parametrize("topic", ["s/a", "s/+"])
def test_an_empty_message_clears_what_follows_with_match(start, client, panel, send, topic):
    steps = "match = id=7\njson = "
    led = f"[led front/alarm]\ntopic = {topic}\n{steps}on\n"
    daemon = start(BOARD + led + page(steps + "t", "p", topic))
    assert send({"id": 7, "t": 21, "on": True}, "s/a", retain=True) == "__21"
    assert (send("", "s/b", retain=True), panel.frame["leds"]) == ("__21", {"alarm": "on"})
    assert (send("", "s/a", retain=True), panel.frame["leds"]) == ("----", {"alarm": "off"})
    restart(daemon, client)
    assert (shown(panel), panel.errors) == ("----", [])

    assert send({"id": 7, "t": 22, "on": True}, "s/a", retain=True) == "__22"
    restart(daemon, client, lambda: client.publish("s/a", "", retain=True))
    wait_shown(panel, "----")


def test_a_list_is_refused_by_its_kind_and_not_quoted(start, panel, send):
    start(BOARD + page("json = list"))
    send({"list": [1.5] * 50000})
    assert panel.errors[0]["error"].endswith("not a list; add an index, such as [0]")


def test_a_page_that_is_mapped_to_nothing_takes_no_turn(start, panel, send):
    start(BOARD + page("map = 0=\npriority = 1"))
    panel.apply("display", "1")
    assert [send(watts) for watts in ["350", "0", "12", "0.0"]] == ["_350", "___1", "__12", "___1"]


def test_a_lacking_field_is_reported_only_until_there_was_a_value(start, panel, send):
    start(BOARD + page("json = a"))
    assert [send({"b": 1}), send({"a": 2}), send({"b": 3})] == ["----", "___2", "___2"]
    assert panel.errors == [{"topic": "t", "error": 'page p: the message has no field "a"'}]


def test_a_value_that_cannot_be_scaled_replaces_the_old_one_with_dashes(start, panel, send):
    start(BOARD + page("scale = 2"))
    assert [send("4"), send("Err")] == ["___8", "----"]
    (error,) = panel.errors
    assert error["error"].startswith('page p: "Err" is no number')


def test_the_limit_on_a_payload_is_named(start, panel, send):
    start(BOARD + page("json = v"))
    assert send('{"v":1}'.rjust(256 * 1024)) == "___1"
    assert send('{"v":2}'.rjust(256 * 1024 + 1)) == "___1"
    assert "page p: the payload is 262145 bytes; the limit is 256 KiB" in panel.errors[0]["error"]
    assert "4 KiB" in panel.refusal("", '{"number":3}'.rjust(4097))


def test_an_led_follows_an_alarm(start, panel, send):
    start(BOARD + "[led front/alarm]\ntopic = t\nmap = armed=on, pending=flash, disarmed=off\n")
    for state, light in [("armed", "on"), ("pending", "flash"), ("disarmed", "off"),
                         ("armed", "on"), ("unavailable", "off")]:
        send(state)
        assert panel.frame["leds"] == {"alarm": light}
    assert "follows" in panel.refusal("led/alarm", "on")


def test_an_led_goes_off_after_its_lifetime(start, panel, client):
    start(BOARD + "[led front/alarm]\ntopic = t\nlifetime = 1s\n")
    client.publish("t", "ON")
    wait_until(lambda: [m.json["leds"]["alarm"] for m in client.on(f"{panel.topic}/frame")][-2:]
               == ["on", "off"], "the LED to light and go off")


def test_the_newest_receiver_wins_also_after_a_reload_and_a_restart(start, panel, send):
    layout = BOARD + page("", topic="rtl/+/garden")
    daemon = start(layout)
    assert send("1", "rtl/b/garden", retain=True) == "___1"
    assert send("2", "rtl/c/garden", retain=True) == "___2"
    assert send("3", "rtl/a/garden", retain=True) == "___3"
    assert send("4", "rtl/a/shed") == "___3"
    reload(daemon, layout)
    panel.sync()
    assert shown(panel) == "___3"
    daemon.stop()
    wait_equal(lambda: panel.client.last("segpanel/test/status"), "offline")
    daemon.start()
    wait_equal(lambda: panel.client.last("segpanel/test/status"), "online")
    panel.sync()
    assert shown(panel) == "___3"


def test_an_edited_step_applies_to_the_value_that_is_there(start, panel, send):
    daemon = start(BOARD + page("json = w"))
    assert send({"w": 1500}) == "1500"
    reload(daemon, BOARD + page("json = w\nscale = 0.001"))
    wait_shown(panel, "__1.5")
    reload(daemon, BOARD + page("json = w\nmatch = id=1\nscale = 0.001"))
    wait_shown(panel, "----")


@pytest.mark.parametrize("before, after", [("r/a", "r/+"), ("r/+", "r/a"), ("r/+", "r/#")])
def test_a_widened_or_narrowed_topic_takes_the_retained_value(start, panel, send, before, after):
    def layout(topic):
        return (BOARD + page("lifetime = 1h", topic=topic)
                + f"[led front/alarm]\ntopic = {topic}\nlifetime = 1h\n")

    daemon = start(layout(before))
    assert send("1", "r/a", retain=True) == "___1"
    reload(daemon, layout(after))
    panel.sync()
    wait_equal(lambda: (shown(panel), panel.frame["leds"]), ("___1", {"alarm": "on"}))


@pytest.mark.parametrize("wildcard", ["#", "+/+/+/+/+", "+/+/front/#", "segpanel/+/+/+/set"])
def test_a_wildcard_over_the_commands_runs_each_once(start, panel, client, wildcard):
    start(BOARD + page("match = never=1", topic=wildcard))
    panel.apply("power", "toggle")
    assert panel.state["power"] is False
    client.publish("segpanel/group/lobby/power/set", "toggle")
    panel.sync()
    assert panel.state["power"] is True
    assert "maybe" in panel.refusal("power", "maybe")


def test_overlapping_filters_give_each_page_a_message_once(start, panel, client, send):
    filters = ["a/b/c", "a/+/c", "a/b/+", "a/#"]
    start(BOARD + "".join(page("json = v", f"p{n}", topic) for n, topic in enumerate(filters)))
    before = stat(client, "messages")
    send({"w": 1}, "a/b/c")
    assert sorted(error["error"][:7] for error in panel.errors) == [f"page p{n}" for n in range(4)]
    assert stat(client, "messages") == before + 3  # with the ping, and this request


def test_a_wildcard_takes_neither_the_nodes_own_topics_nor_a_code(start, panel, client, send):
    daemon = start(BOARD + page("json = code", topic="#")
                   + "[entry front]\nkeys = k1:7\nmax_length = 3\n")
    assert send({"code": 1}) == "___1"
    for _ in range(3):
        daemon.sim("front key k1 tap")
    client.wait_count(f"{panel.topic}/entry")
    code = {"event_type": "submit", "code": "2", "seq": 1}
    for topic in ["segpanel/other/door/entry", "site/b/other/door/entry", "segpanel/test/x/y/z"]:
        assert send(code, topic) == "___1"
    assert send(code, "segpanel/other/door/state") == "___2"


@pytest.mark.parametrize("leaf, lines",
                         [("frame", "json = segments[3]"), ("showing", "prefix = 1")])
def test_a_page_that_follows_what_it_shows_does_not_loop(start, panel, client, leaf, lines):
    daemon = start(BOARD + page(lines, topic=f"{panel.topic}/{leaf}"))
    for _ in range(3):
        panel.sync()
    assert shown(panel) == "----"
    assert len(client.on(f"{panel.topic}/frame")) == 1
    assert "would loop without end" in daemon.log


def test_a_page_may_follow_its_own_panels_settings(start, panel):
    start(BOARD + page("json = power\nmap = true=1", topic=f"{panel.topic}/state"))
    wait_shown(panel, "___1")


def test_two_nodes_that_follow_each_others_errors_fall_silent(start, client, panel):
    for node in ["test", "other"]:
        start(BOARD + page("json = absent", topic="segpanel/+/+/error"), node=node)
    panel.refusal("power", "maybe")
    for each in [Panel(client, node="segpanel/other"), panel]:
        each.sync()
    assert len(client.on("segpanel/+/+/error")) == 1


def test_pages_that_lack_their_fields_do_not_fill_the_log(start, panel, send):
    daemon = start(BOARD + page("json = a", "a") + page("json = b", "b"))
    end = time.monotonic() + 3.5
    while time.monotonic() < end:
        send(json.dumps({"c": time.monotonic()}))
    assert 1 <= daemon.log.count("has no field") <= 2 < len(panel.errors)


@pytest.mark.parametrize("topic, advice", [
    ("test/front/display", "ends in /set; publish to segpanel/test/front/display/set"),
    ("test/front/display/set/", "ends in a slash; publish to segpanel/test/front/display/set"),
    ("test/front/led/set", "use led/NAME/set"),
])
def test_a_nearly_right_topic_is_answered(start, panel, send, topic, advice):
    daemon = start(BOARD)
    assert send("12", f"segpanel/{topic}") == "____"
    (error,) = panel.errors
    assert error["topic"] == f"segpanel/{topic}" and error["error"].endswith(advice)
    assert advice in daemon.log


def test_overlapping_filters_under_mqtt_3(broker, cleanup, start, panel, send):
    """There mosquitto sends one copy, so no second message may be taken for a copy."""
    proxy = Proxy(broker.port, mqtt5="refuse")
    cleanup.callback(proxy.close)
    start(BOARD + page("", topic="t/+") + page("match = never=1", "q", "#"), port=proxy.port)
    assert [send(value, "t/a") for value in "1213"] == ["___1", "___2", "___1", "___3"]
    for _ in range(2):
        panel.send("power", "toggle")
    panel.sync()
    assert panel.state["power"] is True


def test_a_wildcard_page_and_an_led_keep_their_values_through_an_outage(
        broker, cleanup, start, panel, client, send):
    proxy = Proxy(broker.port)
    cleanup.callback(proxy.close)
    start(BOARD + page("json = v", topic="t/+") + "[led front/alarm]\ntopic = t/#\njson = on\n",
          port=proxy.port)
    send({"v": 1, "on": False}, "t/b", retain=True)
    send({"v": 2, "on": True}, "t/a")
    for meanwhile, expected in [(None, "___2"), ({"v": 3}, "___3")]:
        proxy.unplug()
        wait_equal(lambda: client.last("segpanel/test/status"), "offline")
        if meanwhile:
            client.publish("t/c", meanwhile, retain=True)
        proxy.plug_in()
        wait_equal(lambda: client.last("segpanel/test/status"), "online")
        panel.sync()
        assert (shown(panel), panel.frame["leds"]) == (expected, {"alarm": "on"})
    assert panel.errors == []
