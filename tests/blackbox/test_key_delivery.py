"""A press is delivered if the broker can be reached within key_max_age, and after `online`."""

import signal
import time

import pytest

from support.broker import Broker
from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.lifecycle import reload
from support.models import glyphs, panel_on
from support.paths import preloading
from support.waiting import wait_equal, wait_until

NODE = "segpanel/test"


def test_a_press_replaces_a_connection_that_died_in_silence(start, client, proxy):
    daemon = start(port=proxy.port, mqtt="key_max_age = 600s")
    Panel(client).sync()
    proxy.forget()
    daemon.sim("front key k1 tap")
    client.wait_count(f"{NODE}/front/key/k1")
    Panel(client).sync()
    assert "lost the broker: it left a key event unanswered" in daemon.log
    assert len(Panel(client).key_events) == 1 and client.last(f"{NODE}/status") == "online"


def test_a_press_does_not_wait_for_the_back_off(launch, client, proxy):
    """After eight failures the next attempt is at least 7.5 s away, and a press lives for 5 s."""
    proxy.unplug()
    daemon = launch(port=proxy.port)
    daemon.sim("front key k1 tap")  # while this one waits, the failures come quickly
    daemon.wait_log("dropping key events")
    assert proxy.accepted >= 8
    proxy.plug_in()
    daemon.sim("front key k2 tap")
    assert client.wait_count(f"{NODE}/front/key/+")[0].json["key"] == "k2"


def test_a_daemon_that_was_too_busy_to_read_the_answer_keeps_its_connection(start, client, proxy):
    daemon = start(port=proxy.port, mqtt="key_max_age = 600s")
    Panel(client).sync()
    proxy.silence()
    daemon.sim("front key k1 tap")
    wait_until(lambda: proxy.is_holding, "the press")
    daemon.process.send_signal(signal.SIGSTOP)
    proxy.resume()
    time.sleep(2.2)  # longer than a connection may leave an event unanswered
    daemon.process.send_signal(signal.SIGCONT)
    Panel(client).sync()
    assert (len(Panel(client).key_events), proxy.accepted) == (1, 1)


def test_a_press_that_meets_a_connection_just_broken_waits_for_the_next(start, client):
    daemon = start(environment={**preloading("breaking-socket"), "BREAK_AT": "/key/k1"})
    daemon.sim("front key k1 tap")
    daemon.wait_log("connected to", 2)
    assert "dropping" not in daemon.log
    assert "lost the broker: it closed the connection" in daemon.log
    assert client.wait_count(f"{NODE}/front/key/k1")[0].json["seq"] == 1


def test_a_broken_connection_is_not_taken_for_a_refused_subscription(start, client, panel):
    daemon = start(environment={**preloading("breaking-socket"), "BREAK_AT": "garden"})
    reload(daemon, FOUR_DIGITS + "[page front/heat]\ntopic = garden\n")
    daemon.wait_log("connected to", 2)
    client.publish("garden", "21")
    wait_equal(lambda: panel.segments, glyphs("21"))
    assert "refused" not in daemon.log


def test_a_press_from_an_outage_follows_online_and_availability(start, client, proxy):
    daemon = start(port=proxy.port, mqtt="key_max_age = 600s")
    proxy.unplug()
    wait_equal(lambda: client.last(f"{NODE}/status"), "offline")
    known = len(client.messages)
    daemon.sim("front key k1 tap")
    wait_until(lambda: daemon.chip()["keys_reported"], "the press")
    proxy.plug_in()
    (press,) = client.wait_count(f"{NODE}/front/key/k1")
    before = {m.topic: m.text for m in client.messages[known:client.messages.index(press)]}
    assert before[f"{NODE}/status"] == before[f"{NODE}/front/availability"] == "online"


@pytest.fixture(params=["stop", "panel removed", "node renamed", "other broker"])
def leave(request, tmp_path, cleanup):
    """Each way in which a panel leaves its topics. It returns once the panel is gone from them."""

    def leave(daemon, client, layout):
        if request.param == "stop":
            daemon.stop()
        elif request.param == "panel removed":
            reload(daemon, panel_on("tm1637", "back"))
        elif request.param == "node renamed":
            daemon.node = "renamed"
            reload(daemon, layout)
        else:
            other = Broker(tmp_path).start()
            cleanup.callback(other.stop)
            daemon.port = other.port
            reload(daemon, layout)
        signs = [f"{NODE}/status", f"{NODE}/front/availability"]
        wait_until(lambda: any(client.last(sign) != "online" for sign in signs), "it to leave")
        return min(index for index, message in enumerate(client.messages)
                   if message.topic in signs and message.text != "online")

    return leave


def keys_before(client, end):
    return [m.json["event_type"] for m in client.messages[:end] if "/front/key/" in m.topic]


@pytest.mark.parametrize("taps", [3, 10])
def test_quick_presses_arrive_before_the_panel_leaves(start, client, panel, leave, taps):
    layout = panel_on("zlg72128")
    daemon = start(layout)
    panel.sync()
    for _ in range(taps):
        daemon.sim("front key k1 tap")
    wait_equal(lambda: daemon.chip()["keys_reported"], taps)
    assert keys_before(client, leave(daemon, client, layout)).count("press") == taps


def test_a_stop_delivers_more_presses_than_it_has_time_to_space(start, client, panel):
    daemon = start()
    panel.sync()
    for _ in range(100):
        daemon.sim("front key k1 tap")
    wait_equal(lambda: daemon.chip()["keys_reported"], 100)
    daemon.stop()
    wait_equal(lambda: client.last(f"{NODE}/status"), "offline")
    assert keys_before(client, None).count("press") == 100


def test_a_held_key_is_released_before_the_panel_leaves(start, client, panel, leave):
    layout = panel_on("fzh100") + "[key front/k1]\nrelease = publish blind/set STOP\n"
    daemon = start(layout)
    daemon.sim("front key k1 down")
    client.wait_count(f"{NODE}/front/key/k1")
    events = keys_before(client, leave(daemon, client, layout))
    assert (events.count("release"), events[-1]) == (1, "release")
    assert [message.text for message in client.on("blind/set")] == ["STOP"]


def test_presses_arrive_before_their_chip_is_called_offline(start, client, panel):
    daemon = start()
    panel.sync()
    for _ in range(10):
        daemon.sim("front key k1 tap")
    wait_equal(lambda: daemon.chip()["keys_reported"], 10)
    daemon.sim("front timeout 1")
    panel.send("display", "1")
    offline = client.wait_count(f"{panel.topic}/availability", 2)[1]
    assert offline.text == "offline"
    assert keys_before(client, client.messages.index(offline)).count("press") == 10
