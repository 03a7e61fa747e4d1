"""Named values and expressions: what they show, and that nothing rests on a missing one."""

import pytest

from support.client import Panel
from support.clock import SteppedClock
from support.digits import history, on_chip, shown, wait_shown
from support.lifecycle import reboot, reload, restart
from support.models import panel_on
from support.values import BOARD, causes, following, led, send, values
from support.waiting import wait_equal, wait_until

PHASES = {"l1": "812.4", "l2": "-95.1", "l3": "1310"}
TOTAL = "[page front/total]\nvalue = l1 + l2 + l3\ndecimals = 0\n"
ALARM = "[led front/alarm]\nwhen = l1 + l2 + l3 > 0\n"


def phases(third="", total=""):
    """`third` adds lines to l3, and `total` to the page."""
    return BOARD + values("l1", "l2") + values("l3", lines=third) + TOTAL + total + "\n" + ALARM


def send_each(panel):
    return [send(panel, {name: watts}) for name, watts in PHASES.items()]


@pytest.fixture
def clock(tmp_path):
    return SteppedClock(tmp_path)


UNTIDY = {
    "one probe": ("json = sensors[id=a].t",
                  [('{"sensors":[{"id":"b","t":9},{"id":"a","t":41.5}]}', "_41.5"),
                   ('{"sensors":[{"id":"a","t":42.5},{"id":"b","t":9}]}', "_42.5"),
                   ('{"sensors":[{"id":"b","t":9}]}', "_42.5")]),
    "line protocol": (r"extract = volts=([\d.]+)", [("inv,cmd=Q1 volts=52.3,load=4", "_52.3")]),
    "second item": ("extract = ^[^;]*;([^;]*)", [("41.0;38.5;-;off", "_38.5")]),
    "thousands mark": ("decimals = 0", [("1,008.42", "1008"), ("1.016,76", "1017")]),
    "time left": ("format = duration", [("P0DT0H42M5S", "42:05")]),
    "comparisons": ("map = <10=Lo, <=80=, *=Hot",
                    [("9.9", "Lo__"), ("80", "____"), ("80.1", "Hot_"), ("10", "____")]),
    "two fields": ('value = x.power + x["pv 1"]',
                   [('{"power":5,"pv 1":"230 W"}', "_235"), ('{"power":5,"pv 1":null}', "----")]),
    "mean": ("value = sum(x)/#x", [("[1,2,6]", "___3"), ("[1,null,6]", "----")]),
    "no noise": ("value = x + 0.2", [("0.1", "__0.3"), ("21,5", "_21.7")]),
    "choice": ('value = x == "open" and "OPEn" or nil', [("open", "0PEn"), ("OPEN", "____")]),
}


@pytest.mark.parametrize("lines, steps", UNTIDY.values(), ids=UNTIDY)
def test_untidy_payloads_need_no_script(start, panel, lines, steps):
    start(following(lines))
    assert [send(panel, {"t": payload}) for payload, _ in steps] == [text for _, text in steps]
    assert panel.errors == []


def test_a_song_called_infinity(start, panel, client):
    daemon = start(following("json = title"))
    assert send(panel, {"t": '{"title":"Infinity"}'}) == "----"
    reload(daemon, following("json = title\nformat = text"))
    wait_equal(lambda: client.last(f"{panel.topic}/showing"), "Infinity")
    assert send(panel, {"t": '{"title":"3.14159"}'}) == "3.141"  # it scrolls, and is not rounded
    assert send(panel, {"t": '{"title":null}'}) == "----"


def test_the_next_bus_does_not_stay_lit(start, panel, client, clock):
    clock.set_to("2030-01-07 12:09:05")
    daemon = start(following("json = departures[0].at\nabsent = missing\nformat = until"),
                   environment=clock.environment)
    assert send(panel, {"t": '{"departures":[{"at":"14:35"}]}'}) == "2h25"
    assert send(panel, {"t": '{"departures":[]}'}) == "----"
    restart(daemon, client)
    assert (shown(panel), panel.errors) == ("----", [])


@pytest.mark.parametrize("absent, left", [("keep", "__12"), ("missing", "----"), ("skip", "IdLE")])
def test_a_withdrawn_arrival_time_stays_so_after_a_reload_and_a_restart(start, panel, client,
                                                                        absent, left):
    layout = following(f"json = minutes\nabsent = {absent}")
    layout += "[page front/idle]\ntext = IdLE\npriority = -1\n"
    daemon = start(layout)
    assert send(panel, {"t": '{"minutes":12}'}, retain=True) == "__12"
    assert send(panel, {"t": '{"error":"no route"}'}) == left
    reload(daemon, layout + "duration = 9s\n")
    assert send(panel, {}) == left
    restart(daemon, client)
    assert (shown(panel), panel.errors) == (left, [])


def test_nodes_that_share_a_file_each_use_their_own_topics(start, client):
    layout = (BOARD + "[page front/count]\ntopic = site/${node}/count\n"
              "[key front/k1]\npress = publish site/${node}/reset now\n")
    for node, count in ("north", "17"), ("south", "230"):
        start(layout, node=node)
        client.publish(f"site/{node}/count", count)
    north, south = (Panel(client, node=f"segpanel/{node}") for node in ("north", "south"))
    assert (send(north, {}), send(south, {})) == ("__17", "_230")
    south.send("simulate/k1", "tap")
    assert client.wait_count("site/+/reset")[0].topic == "site/south/reset"


def test_two_phases_never_pass_for_three(start, panel):
    start(phases())
    assert send_each(panel) == ["----", "----", "2027"]
    for lack in "unavailable", "null", "":
        assert (send(panel, {"l2": lack}), led(panel)) == ("----", "off")
        assert (send(panel, {"l2": "-95.1"}), led(panel)) == ("2027", "on")
    assert (set(history(panel)), panel.errors) == ({"----", "2027"}, [])


def test_a_silent_phase_takes_the_total_away_although_the_others_go_on(start, panel):
    start(phases("lifetime = 500ms"))
    wait_until(lambda: send(panel, PHASES) == "2027", "the total")
    wait_shown(panel, "----")
    assert (send(panel, {"l1": "900", "l2": "5"}), led(panel)) == ("----", "off")


def test_has_does_without_a_value(start, panel):
    layout = (BOARD + values("l1", "l2", "l3", lines="lifetime = 1h")
              + TOTAL.replace("+ l3", '+ (has("l3") and l3 or 0)'))
    daemon = start(layout)
    assert send_each(panel) == ["----", "_717", "2027"]
    reload(daemon, layout.replace("l3\nlifetime = 1h", "l3\nlifetime = 1ms"))
    wait_shown(panel, "_717")


def test_a_reload_keeps_the_values_whose_source_it_leaves_alone(start, panel):
    daemon = start(phases())
    send(panel, PHASES)
    for layout, text, state in [(phases("lifetime = 1ms"), "----", "off"),
                                (phases("scale = 2"), "3337", "on"),
                                (phases("json = power"), "----", "off")]:
        reload(daemon, layout)
        assert (send(panel, {}), led(panel)) == (text, state)
    assert send(panel, {"l3": {"power": 1000}}) == "1717"


def test_a_value_on_another_panel_is_read_and_missed_there(start, panel, client):
    side = Panel(client, "side")
    layout = (panel_on("fzh100", "side") + "[page side/double]\nvalue = total * 2\ndecimals = 0\n"
              "[value front/total]\nvalue = l1 + l2 + l3\n")
    daemon = start(layout + phases())
    assert (send(side, PHASES), send(panel, {})) == ("4055", "2027")
    restart(daemon, client)
    assert send(side, {}) == "4055"
    assert send(side, {"l3": "Err"}) == "----"
    assert causes(side) == []
    assert "value total" in [cause.split(":")[0] for cause in causes(panel)]
    assert send(side, PHASES) == "4055"
    reload(daemon, layout + phases("lifetime = 1ms"))
    wait_shown(side, "----")


def test_a_restart_keeps_a_list_for_a_new_expression(start, panel, client):
    daemon = start(following("json = today\nvalue = x[2].price"))
    today = [{"price": 9.1}, {"price": 8.7}, {"price": 8.2}]
    assert send(panel, {"t": {"today": today}}) == "__8.7"
    restart(daemon, client)
    assert shown(panel) == "__8.7"
    reload(daemon, following("json = today\nvalue = x[3].price+#x"))
    wait_shown(panel, "_11.2")


def test_a_reboot_judges_each_phase_by_its_own_age(start, panel, client, clock):
    layout = phases("lifetime = 10m") + '[page front/age]\nvalue = age("l3") // 60\npriority = -1\n'
    daemon = start(layout, environment=clock.environment)
    assert send(panel, PHASES, retain=True) == "2027"
    reboot(daemon, client, clock, 300, "chrony")
    assert (shown(panel), led(panel)) == ("2027", "on")
    reboot(daemon, client, clock, 665, "chrony")
    assert (send(panel, {"l1": "812.4", "l2": "-95.1"}), led(panel)) == ("__11", "off")
    assert send(panel, {"l3": "1310"}) == "2027"


def test_a_total_waits_for_the_clock_after_a_reboot(start, panel, client, clock):
    daemon = start(phases("lifetime = 10m"), environment=clock.environment)
    send(panel, PHASES)
    reboot(daemon, client, clock, -86400, "nothing")
    assert (shown(panel), led(panel)) == ("----", "off")
    clock.set(60, "timesyncd")
    wait_shown(panel, "2027")
    assert led(panel) == "on"


def test_a_lifetime_on_a_result_counts_from_its_oldest_message(start, panel, client, clock):
    daemon = start(phases(total="lifetime = 10m"), environment=clock.environment)
    send(panel, PHASES)
    reboot(daemon, client, clock, 900, "chrony")
    assert send(panel, {"l1": "812.4", "l3": "1310"}) == "----"
    assert send(panel, {"l2": "-95.1"}) == "2027"


def test_a_clock_step_neither_expires_a_value_nor_revives_one(start, panel, clock):
    daemon = start(phases("lifetime = 10m"), environment=clock.environment)
    send(panel, PHASES)
    clock.set(86400, "chrony")
    panel.sync()
    assert send(panel, {"l1": "813.4"}) == "2028"
    reload(daemon, phases("lifetime = 1ms"))
    wait_shown(panel, "----")
    clock.set(-86400, "chrony")
    panel.sync()
    assert send(panel, {"l1": "814.4"}) == "----"


def test_the_time_is_missing_until_the_clock_is_set(start, panel, clock):
    clock.set_to("2030-01-07 09:30", "waiting")
    start(BOARD + "[page front/p]\nvalue = weekday * 100 + hour\n"
          "[led front/alarm]\nwhen = hour < 12\n", environment=clock.environment)
    assert (send(panel, {}), led(panel)) == ("----", "off")
    clock.set_to("2030-01-07 09:30")
    wait_shown(panel, "_109")
    assert led(panel) == "on"
    clock.set_to("2030-01-13 23:30")
    wait_shown(panel, "_723")
    assert (led(panel), panel.errors) == ("off", [])


def test_a_total_expires_in_an_outage_and_a_replay_does_not_renew_it(start, panel, client, proxy):
    daemon = start(phases("lifetime = 1h"), port=proxy.port)
    send(panel, PHASES, retain=True)
    proxy.unplug()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert on_chip(daemon) == "2027"
    reload(daemon, phases("lifetime = 1s"))
    wait_equal(lambda: on_chip(daemon), "----")
    client.messages.clear()
    proxy.plug_in()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    panel.sync()
    assert (history(panel), led(panel)) == (["----"], "off")


def test_a_phase_that_is_deleted_in_an_outage_takes_the_total_away(start, panel, client, proxy):
    start(phases(), port=proxy.port)
    assert send(panel, PHASES, retain=True) == "2027"
    proxy.unplug()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    client.publish("l2", "", retain=True)
    proxy.plug_in()
    wait_shown(panel, "----")
    assert led(panel) == "off"


@pytest.mark.parametrize("third, left, state", [
    ("", "2027", "on"), ("lifetime = 1h", "----", "off"), ("value = x + 0 * hour", "----", "off"),
    ("value = online and x or x", "----", "off"),
], ids=["steady", "a lifetime", "the time", "online"])
def test_a_stop_leaves_only_a_result_that_stays_true(start, panel, client, third, left, state):
    daemon = start(phases(third))
    assert (send(panel, PHASES), led(panel)) == ("2027", "on")
    daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert (shown(panel), led(panel)) == (left, state)
