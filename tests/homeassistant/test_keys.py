"""A press runs an automation once, whatever happens to the connection."""

import select

import pytest

from support.keypads import keypad_layout
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

# Long enough for the slowest test machine to reconnect.
MAX_AGE = "key_max_age = 60s"


class OneWayProxy(Proxy):
    """While `loses_replies`, the broker hears the daemon, but the daemon hears nothing."""

    loses_replies = False

    def _pump(self, client, server):
        while True:
            for end in select.select([client, server], [], [])[0]:
                data = end.recv(65536)
                if not data:
                    return
                if end is client or not self.loses_replies:
                    (server if end is client else client).sendall(data)


@pytest.fixture
def proxy(broker, cleanup):
    proxy = OneWayProxy(broker.port)
    cleanup.callback(proxy.close)
    return proxy


class Runs:
    """Two automations on one key: the blueprint, and the plain trigger that people write."""

    def __init__(self, home, client, key, event_type="press"):
        self.home, self.client, self.topic = home, client, f"ran/{key}"
        home.set_automations(
            {"use_blueprint": {"path": "segpanel/key_action.yaml", "input": {
                "key": key, "event_type": event_type, "actions": self._report("blueprint")}}},
            {"triggers": [{"trigger": "state", "entity_id": key, "not_from": "unavailable",
                           "not_to": ["unavailable", "unknown"]}],
             "conditions": [f"{{{{ trigger.to_state.attributes.event_type == '{event_type}' }}}}"],
             "actions": self._report("plain"), "mode": "queued", "max": 100})

    def _report(self, name):
        return [{"action": "mqtt.publish", "data": {
            "topic": f"{self.topic}/{name}", "payload": "{{ trigger.to_state.attributes.seq }}"}}]

    def of(self, name):
        """The `seq` of each event that ran it."""
        return [int(message.text) for message in self.client.on(f"{self.topic}/{name}")]

    def check(self, expected):
        wait_equal(lambda: (self.of("blueprint"), self.of("plain")), (expected, expected))


def sent(panel, event_type="press"):
    """The `seq` of each such event that reached the broker, once."""
    return sorted({event["seq"] for event in panel.key_events if event["event_type"] == event_type})


def press(daemon, times=1, chip="front"):
    for _ in range(times):
        daemon.sim(f"{chip} key k5 tap")
    wait_equal(lambda: daemon.chip(chip)["taps_waiting"], 0)


def check_presses(runs, panel, count):
    wait_equal(lambda: len(sent(panel)), count)
    runs.check(sent(panel))


@pytest.mark.parametrize("wiring", ["zlg72128-int", "fzh100"])
def test_presses_during_an_outage_each_run_once(announce, home, entity, panel, proxy, wiring):
    daemon = announce(keypad_layout(wiring), port=proxy.port, mqtt=MAX_AGE)
    key = entity("event.key_ok")
    runs = Runs(home, panel.client, key)
    for outage in (1, 2):
        proxy.unplug()
        home.wait_state(key, "unavailable")
        press(daemon, 5)
        proxy.plug_in()
        check_presses(runs, panel, 5 * outage)


def test_presses_that_are_sent_again_run_once(announce, home, entity, panel, proxy):
    daemon = announce(keypad_layout("fzh100"), port=proxy.port, mqtt=MAX_AGE)
    runs = Runs(home, panel.client, entity("event.key_ok"))
    proxy.loses_replies = True
    press(daemon)
    check_presses(runs, panel, 1)
    proxy.unplug()
    proxy.loses_replies = False
    proxy.plug_in()
    wait_equal(lambda: [event["seq"] for event in panel.key_events].count(1), 2)
    press(daemon)
    check_presses(runs, panel, 2)


def test_a_double_press_is_not_merged_with_its_press(announce, home, entity, panel):
    daemon = announce(keypad_layout("zlg72128-int"))
    runs = Runs(home, panel.client, entity("event.key_ok"), "double")
    wait_until(lambda: press(daemon, 2) or len(sent(panel, "double")) >= 3, "three doubles")
    panel.sync()
    wait_until(lambda: runs.of("plain") == runs.of("blueprint") == sent(panel, "double"),
               lambda: f"{sent(panel, 'double')} in {runs.of('plain')}, {runs.of('blueprint')}")


def test_events_that_arrive_together_each_run_once(announce, home, entity, panel):
    announce(keypad_layout("zlg72128-int"))
    runs = Runs(home, panel.client, entity("event.key_ok"))
    with home.frozen():
        for seq in range(1, 41):
            panel.client.publish(f"{panel.topic}/key/ok", qos=0, payload={
                "event_type": "press", "seq": seq, "time": "2026-12-20T09:05:00.250Z"})
        panel.sync()
    runs.check(list(range(1, 41)))


def test_a_restart_neither_repeats_nor_hides_a_press(announce, home, entity, panel):
    daemon = announce(keypad_layout("zlg72128-int"))
    key = entity("event.key_ok")
    runs = Runs(home, panel.client, key)
    press(daemon)
    runs.check([1])
    daemon.stop()
    home.wait_state(key, "unavailable")
    daemon.start()
    press(daemon)  # Its `seq` is 1 again, and the daemon may not be online yet.
    runs.check([1, 1])
    home.stop()
    home.start().wait_available(key)
    press(daemon)
    runs.check([1, 1, 2])


def test_a_key_works_while_another_chip_of_its_panel_is_offline(announce, home, entity, panel):
    daemon = announce("[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"
                      "[chip pad]\nmodel = fzh100\ndevice = /dev/spidev0.0\n"
                      "[panel front]\ndigits = front:0-3\nkey.ok = pad:k5\n")
    runs = Runs(home, panel.client, entity("event.key_ok"))
    daemon.sim("front power off")
    home.wait_state(entity("text.text"), "unavailable")
    press(daemon, chip="pad")
    check_presses(runs, panel, 1)


def test_a_held_key_is_released_when_its_chip_is_lost(announce, home, entity, panel):
    daemon = announce(keypad_layout("zlg72128-int", "key.shift = front:f0"))
    runs = Runs(home, panel.client, entity("event.key_shift"), "release")
    daemon.sim("front key f0 down")
    wait_until(lambda: sent(panel), "the press")
    daemon.sim("front power off")
    runs.check(wait_until(lambda: sent(panel, "release"), "the release"))


def test_each_detent_of_a_quickly_turned_knob_runs_once(announce, home, entity, panel):
    daemon = announce("[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\n"
                      "[panel front]\nkey.up = knob:cw\n", mqtt=MAX_AGE)
    runs = Runs(home, panel.client, entity("event.key_up"))
    for _ in range(50):
        daemon.sim("knob key cw tap")
    check_presses(runs, panel, 50)
