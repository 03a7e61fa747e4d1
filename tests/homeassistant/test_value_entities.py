"""The entities of numbers, choices, set-points, timers and stopwatches."""

import json
import signal
from datetime import datetime

import pytest

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.waiting import wait_equal, wait_until

NUMBER = "initial = 20\nmin = -5\nmax = 30\nstep = 0.5"
CHOICE = "options = OFF, HEAt, Auto"
TIMER = "timer = down\ninitial = 5m"
STOPWATCH = "timer = up"
BUTTONS = ["button.v_start", "button.v_stop", "button.v_reset"]
# The entities of a value `v`, and the states of those that have one at first.
KINDS = {
    NUMBER: {"number.v": "20"},
    CHOICE: {"select.v": "OFF"},
    TIMER: {"number.v": "300", "binary_sensor.v_running": "off", "sensor.v_ends": "unknown",
            **dict.fromkeys(BUTTONS)},
    STOPWATCH: {"number.v": "0", "binary_sensor.v_running": "off", "sensor.v_since": "unknown",
                **dict.fromkeys(BUTTONS)},
}


def with_values(**sections):
    return FOUR_DIGITS + "".join(f"[value front/{name}]\n{lines}\n"
                                 for name, lines in sections.items())


def set_point(node, lines):
    return (f"topic = trv/{node}\nchange = publish trv/{node}/set ${{v}}\n"
            f"settle = 0s\nconfirm = 1h\n{lines}")


def published(panel, name="v"):
    return json.loads(panel.client.last(f"{panel.topic}/value/{name}") or "{}")


@pytest.fixture
def wait_states(home, entity):
    def wait_states(states):
        for short, state in states.items():
            if state is None:
                home.wait_available(entity(short))
            else:
                home.wait_state(entity(short), state)

    return wait_states


def test_a_number_in_both_directions(announce, home, entity, panel):
    daemon = announce(with_values(v=NUMBER) + "[key front/k1]\npress = value/v up\n")
    number = entity("number.v")
    home.wait_state(number, "20")
    assert [home.attributes(number)[name] for name in ("min", "max", "step")] == [-5, 30, 0.5]
    for value, state in [(30, "30"), (-5, "-5.0"), (0, "0"), (21.5, "21.5")]:
        home.call("number.set_value", number, value=value)
        home.wait_state(number, state)
        wait_equal(lambda: published(panel), {"value": value})
    daemon.sim("front key k1 tap")
    home.wait_state(number, "22")
    assert panel.errors == []


@pytest.mark.parametrize("lines, values", [
    ("initial = 0", [1e11, -1e11, 12345678901.5]),
    ("initial = 0.000001\nmin = 0.000001\nmax = 0.00003\nstep = 0.000001", [3e-5, 2e-6, 1e-6]),
    ("initial = 0\nmin = -0.1\nmax = 0.3\nstep = 1000", [0.3, -0.1])],
    ids=["unlimited", "tiny", "coarse"])
def test_a_number_reaches_its_limits(announce, home, entity, panel, lines, values):
    announce(with_values(v=lines))
    for value in values:
        home.call("number.set_value", entity("number.v"), value=value)
        wait_equal(lambda: published(panel), {"value": value})
        wait_until(lambda: home.state(entity("number.v")) in (str(value), f"{value:.0f}"), value)


@pytest.mark.parametrize("line, plain, quoted", [
    ("options = {}",
     ["007", "1.50", "1e3", "true", "off", "null", "up", "reset", "21 °C", "it's", 'a"b', "a\\n",
      "é\\é", "x{{ 1 }}", "x{% if %}", "50%s", "b'x'", "(1)", "😀", "get", "é" * 255],
     ["none", "unknown", "unavailable"]),
    ('options = "{}"', ["Unknown", "a\u00a0b"], ["None", "\u00a0a", "b\u3000"])],
    ids=["words", "spaces"])
def test_any_option_can_be_chosen_and_is_shown(announce, home, entity, panel, line, plain, quoted):
    announce(with_values(v=line.format(", ".join(plain + quoted))))
    select = entity("select.v")
    offered = plain + [f'"{option}"' for option in quoted]
    assert home.attributes(select)["options"] == offered
    for option, state in reversed(list(zip(plain + quoted, offered))):
        home.call("select.select_option", select, option=state)
        wait_equal(lambda: published(panel), {"value": option})
        home.wait_state(select, state)
    assert panel.errors == []


@pytest.mark.parametrize("lines, short, action, field, first, wanted, strange", [
    ("min = 5\nmax = 30\nstep = 0.5", "number.v", "number.set_value", "value", 20, 21.5,
     {"4.5": 4.5, "31": 31, "eco": None, "1e20": None, "unavailable": None}),
    (CHOICE, "select.v", "select.select_option", "option", "OFF", "HEAt",
     {"cool": "cool", "7": "7", "unavailable": None})], ids=["number", "choice"])
def test_a_set_point_shows_what_the_device_has(announce, home, entity, client, node, lines, short,
                                               action, field, first, wanted, strange):
    announce(with_values(v=set_point(node, lines)))

    def check(state, **attributes):
        wait_equal(lambda: (home.state(entity(short)),
                            {name: value for name, value in home.attributes(entity(short)).items()
                             if name in ("value", "wanted")}), (str(state), attributes))

    def report(value):
        client.publish(f"trv/{node}", str(value).lower())

    check("unknown", value=None)
    report(first)
    check(first, value=first)
    home.call(action, entity(short), **{field: wanted})
    wait_equal(lambda: client.last(f"trv/{node}/set"), str(wanted))
    check(first, value=first, wanted=wanted)
    report(wanted)
    check(wanted, value=wanted)
    for payload, value in strange.items():
        report(payload)
        check("unknown", value=value)
        report(first)
        check(first, value=first)


@pytest.mark.parametrize("lines, field, initial", [(TIMER, "ends", "300"),
                                                   (STOPWATCH, "since", "0")],
                         ids=["timer", "stopwatch"])
def test_time_is_set_started_stopped_and_reset(announce, home, entity, panel, wait_states, lines,
                                               field, initial):
    announce(with_values(v=lines))
    time = f"sensor.v_{field}"
    wait_states(KINDS[lines])
    home.call("number.set_value", entity("number.v"), value=1000)
    wait_states({"number.v": "1000"})

    home.call("button.press", entity("button.v_start"))
    moment = datetime.fromisoformat(wait_until(lambda: published(panel).get(field), field))
    wait_states({"binary_sensor.v_running": "on", "number.v": "unknown",
                 time: moment.isoformat(timespec="seconds")})

    home.call("button.press", entity("button.v_stop"))
    wait_equal(lambda: published(panel)["running"], False)
    wait_states({"binary_sensor.v_running": "off", time: "unknown",
                 "number.v": str(published(panel)["value"])})
    assert abs(published(panel)["value"] - 1000) < 100

    home.call("button.press", entity("button.v_reset"))
    wait_states({"number.v": initial})
    assert panel.errors == []


def test_a_timer_runs_out(announce, home, entity, client, node, wait_states):
    announce(with_values(v=f"{TIMER}\ndone = publish done/{node} yes"))
    home.call("number.set_value", entity("number.v"), value=1)
    home.call("button.press", entity("button.v_start"))
    client.wait_count(f"done/{node}")
    wait_states({"number.v": "0", "binary_sensor.v_running": "off", "sensor.v_ends": "unknown"})


def test_a_running_timer_whose_end_is_not_known(announce, home, entity, panel, wait_states):
    """As after a reboot, until the clock is set."""
    announce(with_values(v=TIMER))
    panel.apply("value/v", "start")
    wait_until(lambda: home.state(entity("sensor.v_ends")) != "unknown", "the end")
    panel.client.publish(f"{panel.topic}/value/v", {"value": None, "running": True})
    wait_states({"sensor.v_ends": "unknown", "number.v": "unknown",
                 "binary_sensor.v_running": "on"})


def test_values_work_while_their_chip_is_offline(announce, home, entity, wait_states):
    daemon = announce(with_values(n=NUMBER, c=CHOICE, v=TIMER))
    daemon.sim("front power off")
    home.call("text.set_value", entity("text.text"), value="1")
    wait_states({"text.text": "unavailable"})
    home.call("number.set_value", entity("number.n"), value=7)
    home.call("select.select_option", entity("select.c"), option="Auto")
    home.call("button.press", entity("button.v_start"))
    wait_states({"number.n": "7", "select.c": "Auto", "binary_sensor.v_running": "on"})
    daemon.kill()
    wait_states(dict.fromkeys(["number.n", "select.c", *KINDS[TIMER]], "unavailable"))


def test_names_that_collide_take_no_id_and_lose_no_entity(announce, home, entity, node, panel):
    names = ["page", "display", "brightness", "text", "ok", "alarm", "led_alarm", "a_b", "a__b",
             "a_5fb", "_", "Big", "tea_ends", "tea_start"]
    announce(FOUR_DIGITS + "led.alarm = front:11.a\nkey.ok = front:k5\n[page front/p]\ntext = 1\n"
             + "".join(f"[value front/{name}]\n{CHOICE}\n" for name in names)
             + f"[value front/tea]\n{TIMER}\n")
    entries = home.entities(node)
    for short, unique in [("select.page", "page"), ("light.display", "light"),
                          ("text.text", "text"), ("switch.led_alarm", "led-alarm"),
                          ("event.key_ok", "key-ok"), ("select.page_2", "select-page"),
                          ("select.a_b", "select-a_5fb"), ("select.a_b_2", "select-a_5f_5fb"),
                          ("select.big", "select-Big")]:
        assert entries[entity(short)]["unique_id"] == f"segpanel-{node}-front-{unique}"
    selects = {entry["original_name"]: name for name, entry in entries.items()
               if name.startswith("select.")}
    for name in names:
        home.call("select.select_option", selects[name], option="Auto")
        wait_equal(lambda: published(panel, name), {"value": "Auto"})


def test_a_value_comes_changes_its_kind_and_goes(announce, home, entity, node, reconfigure,
                                                 wait_states):
    daemon = announce(FOUR_DIGITS)
    before = set(home.entities(node))
    for lines in [NUMBER, CHOICE, TIMER, STOPWATCH, TIMER, NUMBER, STOPWATCH, "topic = t"]:
        states = KINDS.get(lines, {})
        reconfigure(daemon, with_values(v=lines))
        wait_equal(lambda: set(home.entities(node)) ^ before, set(map(entity, states)))
        wait_states(states)
        if "number.v" in states:
            wait_equal(lambda: home.attributes(entity("number.v")).get("unit_of_measurement"),
                       None if lines == NUMBER else "s")


def test_a_removed_set_point_logs_nothing(announce, home, entity, node, reconfigure):
    daemon = announce(with_values(v=set_point(node, CHOICE)))
    reconfigure(daemon, FOUR_DIGITS)
    wait_until(lambda: entity("select.v") not in home.entities(node), "the removal")


def test_a_state_that_only_the_new_range_or_options_allow(announce, home, panel, wait_states):
    """A busy Home Assistant reads the new state before it has applied the new announcement."""
    daemon = announce(with_values(n=NUMBER, c=CHOICE))
    wait_states({"number.n": "20", "select.c": "OFF"})
    with home.frozen():
        daemon.configure(with_values(n="initial = 50\nmin = 40\nmax = 60", c="options = Lo, Hi"))
        daemon.process.send_signal(signal.SIGHUP)
        wait_equal(lambda: published(panel, "c"), {"value": "Lo"})
    wait_states({"number.n": "50", "select.c": "Lo"})


def test_values_outlast_a_restart_of_each_part(announce, home, entity, node, panel, broker, connect,
                                               wait_states):
    daemon = announce(with_values(n=NUMBER, c=CHOICE, v="timer = down\ninitial = 1h"))
    for name, payload in [("n", "7"), ("c", "Auto"), ("v", "start")]:
        panel.apply(f"value/{name}", payload)
    before = {name: entry["id"] for name, entry in home.entities(node).items()}

    def check(panel, number):
        wait_states({"number.n": str(number), "select.c": "Auto", "binary_sensor.v_running": "on"})
        wait_until(lambda: home.state(entity("sensor.v_ends"))[:19]
                   == published(panel)["ends"][:19], "the timer's end")
        home.call("number.set_value", entity("number.n"), value=number + 1)
        wait_states({"number.n": str(number + 1)})
        assert {name: entry["id"] for name, entry in home.entities(node).items()} == before

    daemon.stop()
    wait_states({"number.n": "unavailable"})
    daemon.start()
    check(panel, 7)
    home.stop()
    home.start()
    check(panel, 8)
    broker.stop()
    wait_states({"number.n": "unavailable"})
    broker.start()
    panel = Panel(connect(), node=f"segpanel/{node}")
    wait_until(lambda: published(panel), "the timer")
    check(panel, 9)
    home.expect_complaints("Error returned from MQTT server")
