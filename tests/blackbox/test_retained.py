"""Retained messages apply once: replays undo nothing, and actions are never replayed."""

import pytest

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.models import glyphs, lit
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until


class Session:
    """A daemon whose connection can be cut while the broker keeps its retained messages."""

    def __init__(self, start, client, proxy, layout=FOUR_DIGITS):
        self.client, self.proxy = client, proxy
        self.daemon = start(layout, port=proxy.port)
        self.panel = Panel(client)

    def interrupt(self, how, meanwhile=lambda: None):
        if how == "restart":
            self.daemon.stop()
        else:
            self.proxy.unplug()
        wait_equal(lambda: self.client.last("segpanel/test/status"), "offline")
        meanwhile()
        if how == "restart":
            self.daemon.start()
        else:
            self.proxy.plug_in()
        wait_equal(lambda: self.client.last("segpanel/test/status"), "online")
        self.panel.sync()


@pytest.fixture
def session(broker, start, client, cleanup):
    def session(protocol="5", **options):
        proxy = Proxy(broker.port, mqtt5=None if protocol == "5" else "refuse")
        cleanup.callback(proxy.close)
        return Session(start, client, proxy, **options)

    return session


def test_a_retained_command_is_applied_at_the_first_connect(start, client):
    panel = Panel(client)
    panel.send("display", "12", retain=True)
    daemon = start()
    panel.sync()
    assert lit(daemon) == glyphs("12")


@pytest.mark.parametrize("how", ["reconnect", "restart"])
@pytest.mark.parametrize("protocol, path, newer", [
    ("5", "display", "2"), ("5", "", {"text": "   2"}), ("3.1.1", "", {"text": "   2"}),
])
def test_a_replay_does_not_undo_a_newer_command(session, how, protocol, path, newer):
    run = session(protocol)
    run.panel.apply("display", "1", retain=True)
    run.panel.apply(path, newer)
    run.interrupt(how)
    assert lit(run.daemon) == glyphs("2")


@pytest.mark.parametrize("how", ["reconnect", "restart"])
def test_under_mqtt_3_a_replay_is_applied_unless_it_came_last_on_its_topic(session, how):
    run = session("3.1.1")
    run.panel.apply("display", "1", retain=True)
    run.panel.apply("display", "2")
    run.interrupt(how)
    assert lit(run.daemon) == glyphs("1")


def test_a_replay_does_not_undo_many_newer_commands(session):
    run = session()
    run.panel.send("display", "1000", retain=True)
    for number in range(100):
        run.panel.send("display", str(number))
    run.panel.sync()
    run.interrupt("reconnect")
    assert lit(run.daemon) == glyphs("99")


def test_passing_pages_do_not_push_a_command_out_of_the_record(session):
    run = session("3.1.1")
    run.panel.apply("display", "1", retain=True)
    run.panel.apply("", {"text": "   2"})
    for number in range(600):
        run.panel.send(f"page/p{number}", "")
    run.panel.sync()
    run.interrupt("reconnect")
    assert lit(run.daemon) == glyphs("2")


@pytest.mark.parametrize("how", ["reconnect", "restart"])
@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_what_was_retained_during_the_outage_is_applied(session, how, protocol):
    run = session(protocol)
    run.panel.apply("display", "1", retain=True)
    run.interrupt(how, lambda: run.panel.send("display", "3", retain=True))
    assert lit(run.daemon) == glyphs("3")


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_retained_switch_that_returns_to_an_earlier_value_is_followed(session, protocol):
    run = session(protocol)
    run.panel.apply("power", "on", retain=True)
    run.panel.apply("power", "off", retain=True)
    run.interrupt("reconnect", lambda: run.panel.send("power", "on", retain=True))
    assert run.panel.state["power"] is True


def test_a_replayed_reading_does_not_look_fresh_again(session, client):
    run = session(layout=FOUR_DIGITS + "[page front/out]\ntopic = garden/t\nlifetime = 200ms\n")
    client.publish("garden/t", "9", retain=True)
    frames = "segpanel/test/front/frame"
    wait_until(lambda: any(m.json["segments"] == glyphs("9") for m in client.on(frames)), "a 9")
    wait_until(lambda: run.panel.segments != glyphs("9"), "the reading to expire")
    known = len(client.on(frames))
    run.interrupt("reconnect")
    assert all(m.json["segments"] != glyphs("9") for m in client.on(frames)[known:])


@pytest.mark.parametrize("path, payload", [
    ("notify", "8888"), ("test", ""), ("reset", "1"), ("simulate/k1", "tap"),
    ("shift", '{"direction":"left"}'),
])
def test_a_retained_action_is_ignored_and_a_live_one_works(start, client, path, payload):
    panel = Panel(client)
    panel.send("display", "12", retain=True)
    panel.send(path, payload or "1", retain=True)
    daemon = start()
    panel.sync()
    assert (lit(daemon), panel.key_events) == (glyphs("12"), [])
    assert f"ignored the retained action on segpanel/test/front/{path}/set" in daemon.log

    before = daemon.chip()
    panel.apply(path, payload or "1", retain=True)
    effects = ["lit", "flickers", "keys_reported"]
    wait_until(lambda: any(daemon.chip()[e] != before[e] for e in effects), "an effect")
