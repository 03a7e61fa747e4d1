"""Numbers, choices and timers that the panel holds, across reloads, restarts and outages."""

import json
import time
from datetime import datetime

import pytest

from support.broker import free_port
from support.client import Panel
from support.clock import SteppedClock
from support.controls import BOARD, MARK, heard, holding, published, wait_published, wait_saved
from support.digits import history, on_chip, shown, wait_shown
from support.lifecycle import reboot, reload, restart
from support.models import panel_on
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

COUNTER = holding("initial = 0\nmin = 0\nmax = 99\nchange = publish changed ${n}") + MARK
EGG = holding("timer = down\ndone = publish done ${n}") + MARK


def test_a_value_is_published_and_announced(start, panel, client, connect):
    start(COUNTER + "[value front/mode]\noptions = OFF, HEAt\n[value front/t]\ntopic = t\n")
    panel.apply("value/n", "up 5")
    panel.apply("adjust", "up")
    panel.apply("value/mode", "heat")
    assert shown(panel) == "___6" and heard(panel, "changed") == ["5", "6"]
    late = connect()
    retained = late.wait_count(f"{panel.topic}/value/+", 2)
    assert {m.topic.rpartition("/")[2]: m.text for m in retained} == {
        "n": '{"value":6}', "mode": '{"value":"HEAt"}'}
    info = client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]
    assert info["values"] == {"n": {"kind": "number", "min": 0, "max": 99, "step": 1},
                              "mode": {"kind": "choice", "options": ["OFF", "HEAt"]}}
    assert {"value", "adjust"} <= set(info["abilities"])


def test_a_refusal_changes_nothing(start, panel):
    start(COUNTER + "[value front/t]\ntopic = t\n")
    assert "out of range" in panel.refusal("value/n", "100")
    assert "send a number" in panel.refusal("value/n", "start")
    assert "it has n" in panel.refusal("value/t", "1")
    assert (shown(panel), published(panel), heard(panel, "changed")) == ("___0", {"value": 0}, [])


def test_a_replay_neither_counts_nor_undoes_nor_runs_change(start, panel, client):
    panel.send("value/n", "7", retain=True)
    daemon = start(COUNTER)
    wait_shown(panel, "___7")
    panel.apply("adjust", "up", retain=True)
    client.publish("segpanel/group/all/value/n/set", "up", retain=True)
    wait_shown(panel, "___9")
    restart(daemon, client)
    reload(daemon, COUNTER)
    assert heard(panel, "changed") == ["8", "9"] and shown(panel) == "___9"
    assert daemon.log.count("ignored the retained action") >= 2


def test_on_mqtt_3_a_replay_does_not_wipe_out_later_steps(start, panel, client, broker, cleanup):
    proxy = Proxy(broker.port, mqtt5="refuse")
    cleanup.callback(proxy.close)
    daemon = start(COUNTER, port=proxy.port)
    panel.apply("value/n", "0", retain=True)
    panel.apply("value/n", "up 3")
    restart(daemon, client)
    assert shown(panel) == "___3"


def test_keys_count_with_no_broker_and_a_kill_loses_nothing_saved(launch):
    daemon = launch(COUNTER + "[key front/k1]\npress = value/n up\n", port=free_port())
    for count in (1, 2):  # the second does not wait for the minute that other state does
        daemon.sim("front key k1 tap")
        wait_saved(daemon, "values", {"n": {"number": count}})
    daemon.kill()
    daemon.start()
    wait_equal(lambda: on_chip(daemon), "___2")


def test_a_key_reaches_another_panels_value_with_no_broker(launch):
    daemon = launch(COUNTER + panel_on("tm1638", "side") + "[key side/k1]\npress = value/n 42\n",
                    port=free_port())
    daemon.sim("side key k1 tap")
    wait_equal(lambda: on_chip(daemon), "__42")


def test_a_value_keeps_its_count_on_another_panel_and_its_old_topic_goes(start, panel, client):
    daemon = start(COUNTER)
    panel.apply("value/n", "5")
    moved = BOARD + panel_on("tm1638", "side") + "[value side/n]\ninitial = 0\n"
    reload(daemon, moved)
    side = Panel(client, "side")
    wait_published(side, {"value": 5})
    wait_published(panel, None)
    restart(daemon, client, lambda: daemon.configure(COUNTER))
    wait_published(panel, {"value": 5})
    wait_published(side, None)
    restart(daemon, client, lambda: daemon.configure(BOARD))
    wait_published(panel, None)


def test_a_broker_that_restarts_empty_is_told_again(start, panel, broker, connect):
    start(COUNTER)
    panel.apply("value/n", "5")
    broker.stop()
    broker.start()
    wait_published(Panel(connect()), {"value": 5})


@pytest.mark.parametrize("damage", [{"number": "7"}, {"number": 1e300}, [], {"nummer": 1}])
def test_a_damaged_value_spares_the_others(start, panel, client, damage):
    def spoil():
        path = daemon.state_dir / "state.json"
        state = json.loads(path.read_text())
        state["values"]["m"] = damage
        path.write_text(json.dumps(state))

    daemon = start(COUNTER + "[value front/m]\ninitial = 1\n")
    panel.apply("value/n", "5")
    restart(daemon, client, spoil)
    assert (published(panel), published(panel, "m")) == ({"value": 5}, {"value": 1})
    assert "value m: " in daemon.log and (daemon.state_dir / "state.json.damaged").exists()


def end_of(panel):
    return datetime.fromisoformat(published(panel)["ends"].replace("Z", "+00:00")).timestamp()


def test_a_timer_is_published_when_it_changes_and_not_as_it_ticks(start, panel, client):
    start(EGG)
    panel.apply("value/n", "2")
    before = time.time()
    panel.apply("value/n", "start")
    assert before + 1.99 < end_of(panel) < time.time() + 2
    client.wait_count("done")
    wait_published(panel, {"value": 0, "running": False})
    assert [m.json["running"] for m in client.on(f"{panel.topic}/value/n")].count(True) == 1
    assert history(panel)[-1] == "_0:00" and heard(panel, "done") == ["0"]


def test_a_timer_is_done_once_whatever_comes_between(start, panel, client, tmp_path):
    clock = SteppedClock(tmp_path)
    daemon = start(EGG, environment=clock.environment)
    panel.apply("value/n", "1:00:00")
    panel.apply("value/n", "start")
    end = end_of(panel)
    reload(daemon, EGG)
    clock.set(7200, "timesyncd")
    wait_until(lambda: abs(end_of(panel) - end - 7200) < 0.02, "the end by the new clock")
    restart(daemon, client, lambda: clock.set(-86400, ""))
    assert abs(end_of(panel) - end + 86400) < 0.02 and heard(panel, "done") == []
    panel.apply("value/n", "0.1")
    client.wait_count("done")
    wait_saved(daemon, "values", {"n": {"timer": 0}})
    daemon.kill()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    assert heard(panel, "done") == ["0"]


@pytest.mark.parametrize("off_for, left, done", [(600, "50:", []), (3601, "_0:00", ["0"]),
                                                 (3700, "_0:00", [])])
def test_a_timer_keeps_its_end_across_a_reboot(start, panel, client, tmp_path, off_for, left, done):
    clock = SteppedClock(tmp_path)
    daemon = start(EGG, environment=clock.environment)
    panel.apply("value/n", "3659" if off_for == 600 else "3600")
    panel.apply("value/n", "start")
    reboot(daemon, client, clock, -5000, "")
    assert shown(panel) == "----" and published(panel) == {"value": None, "running": True}
    clock.set(off_for, "timesyncd")
    wait_until(lambda: shown(panel).startswith(left), lambda: f"{left}; it is {shown(panel)}")
    assert heard(panel, "done") == done


ENTRY = "[entry front]\nkeys = k1:1, k2:2, k3:.\nsubmit = k4\n"


def test_a_typed_number_goes_into_its_value(start, panel, client):
    start(COUNTER + ENTRY + "into = n\n")
    for key, picture in [("k2", "2___"), ("k1", "21__"), ("k4", "__21"), ("k1", "1___"),
                         ("k2", "12__"), ("k1", "121_"), ("k3", "121._"), ("k2", "121.2"),
                         ("k1", "21.21"), ("k4", "Err_")]:
        panel.send(f"simulate/{key}", "tap")
        wait_shown(panel, picture)
    wait_shown(panel, "__21")
    assert heard(panel, "changed") == ["21"] and client.on(f"{panel.topic}/entry") == []
    assert ["121.21 is out of range" in error["error"] for error in panel.errors] == [True]
    assert not client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]["entry"]


def test_a_reload_does_not_turn_half_a_code_into_a_number(start, panel):
    daemon = start(COUNTER + ENTRY)
    panel.send("simulate/k2", "tap")
    wait_shown(panel, "-___")
    reload(daemon, COUNTER + ENTRY + "into = n\n")
    wait_shown(panel, "___0")
    assert "2___" not in history(panel)
