"""Several actions for one event, `short`, chords and rules."""

import pytest

from support.broker import free_port
from support.clock import Clock
from support.controls import BOARD, MARK, heard, holding, published, wait_saved
from support.digits import history, on_chip, shown, wait_shown
from support.lifecycle import reload, restart
from support.models import panel_on
from support.values import causes, send
from support.waiting import wait_equal, wait_until

HOT = BOARD + MARK + "[value front/t]\ntopic = t\n[rule front/hot]\ndo = publish hot ${t}\n"


def test_actions_run_in_order_and_make_one_picture(start, panel):
    start(holding("initial = 0") + MARK + "[value front/t]\ntopic = t\n[key front/k1]\n"
          "press = value/n 8\npress = publish out ${n}\npress = publish out ${t}\n"
          "press = value/n 9\npress = publish out ${n}\n")
    wait_shown(panel, "___0")
    panel.send("simulate/k1", "tap")
    wait_shown(panel, "___9")
    assert heard(panel, "out") == ["8", "9"] and "___8" not in history(panel)
    assert panel.errors == [{"topic": f"{panel.topic}/key/k1",
                             "error": "its press action did not run: t is missing"}]


def test_only_the_gesture_that_was_meant_acts_and_the_events_stay(start, panel, client):
    daemon = start(BOARD + MARK + "".join(
        f"[key front/{keys}]\nshort = publish out short {keys}\nlong = publish out long {keys}\n"
        for keys in ["k1", "k2", "k1+k2"]))

    def work(key, motion, event_type):
        count = len(panel.key_events)
        daemon.sim(f"front key {key} {motion}")
        wait_until(lambda: any((event["key"], event["event_type"]) == (key, event_type)
                               for event in panel.key_events[count:]), f"{event_type} {key}")

    work("k1", "down", "long")
    work("k2", "down", "long")
    work("k1", "up", "release")
    work("k2", "up", "release")
    work("k2", "tap", "release")
    assert heard(panel, "out") == ["long k1", "long k1+k2", "short k2"]
    assert {(event["key"], event["event_type"]) for event in panel.key_events
            if event["key"] != "k10"} - {("k1", "repeat"), ("k2", "repeat")} == {
        (key, kind) for key in ["k1", "k2"] for kind in ["press", "long", "release"]}
    assert "short" not in client.last("segpanel/test/info")


def test_a_rule_runs_once_for_each_time_that_its_condition_turns_true(start, panel, client):
    layout = HOT + "when = t > 80\n"
    daemon = start(layout)
    send(panel, {"t": "81"}, retain=True)
    send(panel, {"t": "unavailable"})
    send(panel, {"t": "82"}, retain=True)
    reload(daemon, layout)
    restart(daemon, client)
    assert heard(panel, "hot") == ["81"]
    send(panel, {"t": "70"}, retain=True)
    restart(daemon, client, lambda: client.publish("t", "90", retain=True))
    assert heard(panel, "hot") == ["81", "90"]
    wait_saved(daemon, "rules", ["front/hot"])
    send(panel, {"t": "70"})
    wait_saved(daemon, "rules", [])  # or a crash would swallow the next alarm


def test_a_rule_waits_for_its_time(start, panel, client):
    daemon = start(HOT + "when = t > 80\nfor = 1h\n")
    send(panel, {"t": "81"})
    assert heard(panel, "hot") == []
    reload(daemon, HOT + "when = t > 80\nfor = 1s\n")
    assert client.wait_count("hot")[0].text == "81"


def test_a_period_needs_no_broker(launch):
    daemon = launch(holding("initial = 0\nmax = 3")
                    + "[rule front/tick]\nevery = 100ms\ndo = value/n up\n", port=free_port())
    wait_equal(lambda: on_chip(daemon), "___3")


def test_a_rule_that_cannot_act_names_itself(start, panel):
    start(HOT + "when = t > 80\ndo = turn ${t}\n")
    send(panel, {"t": "81"})
    (error,) = panel.errors
    assert error["topic"] == panel.topic and error["error"].startswith("rule hot: the panel has no")


def test_rules_that_set_each_other_off_are_stopped_and_named(start, panel):
    start(holding("initial = 0") + "[rule front/fine]\nwhen = n > 0\ndo = led/alarm on\n"
          "[rule front/ping]\nwhen = n == 1\ndo = value/n 2\n"
          "[rule front/pong]\nwhen = n == 2\ndo = value/n 1\n")
    assert panel.refusal("value/n", "1") == (
        "stopped after 4 rounds, as these set each other off without end: rule ping, rule pong")
    panel.apply("value/n", "7")
    assert shown(panel) == "___7"


def test_a_rule_that_undoes_its_cause_hides_it_from_no_other(start, panel):
    start(holding("initial = 0") + MARK + "[rule front/clear]\nwhen = n >= 10\ndo = value/n reset\n"
          "[rule front/tell]\nwhen = n >= 10\ndo = publish full box\n")
    panel.apply("value/n", "10")
    panel.apply("value/n", "10")
    assert heard(panel, "full") == ["box", "box"] and shown(panel) == "___0"


def test_a_value_that_changes_itself_is_stopped_too(start, panel):
    start(holding("initial = 0\nchange = value/n up"))
    assert panel.refusal("value/n", "up").endswith("without end: value n")
    assert published(panel) == {"value": 5}


def test_a_long_chain_of_rules_is_no_circle(start, panel):
    start(holding("initial = 0\nchange = publish out ${n}") + MARK + "".join(
        f"[rule front/r{n}]\nwhen = n == {n}\ndo = value/n up\n" for n in range(40, 0, -1)))
    panel.send("value/n", "1")
    wait_shown(panel, "__41")
    assert causes(panel) == [] and heard(panel, "out")[-1] == "41"


def test_the_night_leaves_an_output_on(start, panel, tmp_path):
    clock = Clock(tmp_path)
    clock.set_to("2030-01-07 03:00")
    daemon = start("[chip out]\nmodel = outputs\nlines = GPIO12\n" + panel_on(
        "fzh100", chip="grids = 5",
        panel="night = 22:00-07:00\nled.beep = out:1\nled.alarm = front:4.a"),
        environment=clock.environment)
    panel.apply("", {"text": "12", "leds": {"beep": "on", "alarm": "on"}})
    assert shown(panel) == "____" and panel.frame["leds"] == {"beep": "on", "alarm": "off"}
    assert daemon.chip("out")["lit"][0] == 1
    panel.apply("brightness", "0")
    assert daemon.chip("out")["lit"][0] == 1
    panel.apply("power", "off")
    assert daemon.chip("out")["lit"][0] == 0


@pytest.mark.parametrize("stop", ["stop", "reload"])
def test_every_release_action_matches_its_press(start, panel, client, stop):
    layout = BOARD + ("[key front/k1]\npress = publish a ON\nshort = publish short\n"
                      "release = publish a OFF\n")
    daemon = start(layout + "release = publish a DONE\n")
    daemon.sim("front key k1 down")
    client.wait_count("a")
    daemon.stop() if stop == "stop" else reload(daemon, layout)
    assert [m.text for m in client.wait_count("a", 3)] == ["ON", "OFF", "DONE"]
    assert client.on("short") == []
