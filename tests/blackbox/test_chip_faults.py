"""A chip that fails goes offline alone, and heals unaided."""

import signal

import pytest

from support.client import Panel
from support.lifecycle import reload, restart
from support.models import ALL_WIRINGS, WIRINGS, WITH_KEY_INT, glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

QUICK = "refresh = 200ms"
ACKNOWLEDGING = ["zlg72128", "zlg72128b", "zlg7290", "tm1637", "tm1650", "ht16k33"]
# These keep a press until it is read.
LATCHING = ["zlg72128", "zlg72128b", "zlg7290", "ht16k33"]
WITNESS = "[chip witness]\nmodel = zlg72128\ndevice = /dev/i2c-9\nkey_int = GPIO9\n" \
          "[panel witness]\ndigits = witness:0-3\nkeys = witness\n"


def stats(client):
    known = len(client.on("segpanel/test/stats"))
    client.publish("segpanel/test/stats/set")
    return client.wait_count("segpanel/test/stats", known + 1)[-1].json


def problem(client):
    return client.last("segpanel/test/front/problem") or ""


def presses(panel):
    return [event["key"] for event in panel.key_events if event["event_type"] == "press"]


def assert_witness_works(daemon, client):
    witness = Panel(client, "witness")
    witness.apply("display", "7")
    assert (lit(daemon, "witness"), witness.availability) == (glyphs("7"), "online")
    daemon.sim("witness key k1 tap")
    client.wait_count("segpanel/test/witness/key/k1")


@pytest.mark.parametrize("model", ACKNOWLEDGING)
@pytest.mark.parametrize("fault, cure", [("power off", "power on"), ("refuse on", "refuse off")])
def test_a_chip_absent_at_start_gets_its_content_later(start, client, model, fault, cure):
    daemon = start(panel_on(model, chip=QUICK) + WITNESS, sim_commands=[f"front {fault}"])
    panel = Panel(client)
    panel.apply("display", "42")
    assert (panel.availability, panel.state["text"], panel.frame) == ("offline", "42", {})
    assert_witness_works(daemon, client)

    daemon.sim(f"front {cure}")
    wait_equal(lambda: panel.availability, "online")
    assert lit(daemon) == panel.segments == glyphs("42")


@pytest.mark.parametrize("model", ACKNOWLEDGING)
def test_an_unplugged_chip_is_logged_once_and_comes_back(start, client, model):
    daemon = start(panel_on(model, chip=QUICK))
    panel = Panel(client)
    panel.apply("display", "1")
    daemon.sim("front power off")
    wait_equal(lambda: panel.availability, "offline")
    panel.apply("display", "2")
    assert panel.segments == glyphs("1")
    wait_until(lambda: stats(client)["bus_errors"] >= 8, "retries")

    daemon.sim("front power on")
    wait_equal(lambda: panel.availability, "online")
    assert lit(daemon) == panel.segments == glyphs("2")
    daemon.sim("front key k3 tap")
    wait_equal(lambda: presses(panel), ["k3"])
    assert daemon.log.count("chip front is offline") == 1


@pytest.mark.parametrize("model", ALL_WIRINGS)
@pytest.mark.parametrize("fault", ["brownout", "scramble 7"])
def test_a_refresh_heals_lost_memory_without_flicker(start, client, model, fault):
    grids = "\ngrids = 4" if model in ("fzh100", "tm1628") else ""
    daemon = start(panel_on(model, chip=QUICK + grids))
    Panel(client).apply("display", "1234")
    healthy = daemon.chip()
    daemon.sim(f"front {fault}")
    looks = ["lit", "flash", "blank", "brightness", "test"]
    wait_equal(lambda: [daemon.chip()[field] for field in looks], [healthy[f] for f in looks])

    healed = daemon.chip()
    wait_until(lambda: daemon.chip()["writes"] > healed["writes"] + 12, "more refreshes")
    assert daemon.chip()["flickers"] == healed["flickers"] == healthy["flickers"]


def test_a_bus_that_times_out_holds_up_no_other(start, client):
    daemon = start(panel_on("zlg72128", chip=QUICK) + WITNESS)
    panel = Panel(client)
    daemon.sim("front timeout 50")
    panel.apply("display", "4")  # after only a failed read, a ping would still wait for a write
    wait_equal(lambda: panel.availability, "offline")
    daemon.sim("front timeout 600000")
    panel.apply("display", "5")
    assert_witness_works(daemon, client)
    daemon.sim("front timeout off")
    wait_equal(lambda: (panel.availability, lit(daemon)), ("online", glyphs("5")))


def test_a_dead_chip_does_not_stop_its_neighbour_on_the_bus(start, client):
    daemon = start(panel_on("zlg72128b", chip="address = 0x20") + WITNESS.replace("i2c-9", "i2c-2"),
                   sim_commands=["front power off"])
    assert_witness_works(daemon, client)
    wait_equal(lambda: Panel(client).availability, "offline")


def test_a_stuck_key_int_is_polled_not_spun_on(start, client):
    metronome = "[chip metronome]\nmodel = zlg72128\ndevice = /dev/i2c-9\n" \
                "[panel metronome]\nkeys = metronome\n"
    daemon = start(panel_on("zlg72128", chip=QUICK) + metronome)
    daemon.sim("front key-int stuck")
    daemon.wait_log("GPIO17 stays low")
    stuck, polled = daemon.chip()["reads"], daemon.chip("metronome")["reads"]
    wait_until(lambda: daemon.chip("metronome")["reads"] > polled + 50, "polls")
    assert daemon.chip()["reads"] - stuck < 5 * (daemon.chip("metronome")["reads"] - polled)

    daemon.sim("front key k2 tap")
    wait_equal(lambda: presses(Panel(client)), ["k2"])
    daemon.sim("front key-int normal")
    daemon.wait_log("GPIO17 is high again")
    assert daemon.log.count("stays low") == 1


@pytest.mark.parametrize("fault", ["unwired", "mute"])
@pytest.mark.parametrize("model", WITH_KEY_INT)
def test_a_silent_key_int_is_named_once_and_loses_no_later_press(start, client, model, fault):
    layout = panel_on(model, chip=QUICK)
    daemon = start(layout, sim_commands=[f"front key-int {fault}"])
    panel = Panel(client)
    panel.sync()
    daemon.sim("front key k1 tap")
    wait_equal(lambda: presses(panel), ["k1"])
    wait_until(lambda: "check that wire, or remove key_int" in problem(client), "the problem")

    # With no refresh to find them, only polling delivers these.
    daemon.configure(layout.replace(QUICK, "refresh = 1d"))
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    for count in range(2, 6):
        daemon.sim(f"front key k{count} tap")
        wait_equal(lambda: len(presses(panel)), count)
    assert daemon.log.count("did not signal") == 1
    assert "did not signal" in problem(client) and panel.availability == "online"


def test_a_chain_of_64_digits_is_healed(start, client):
    daemon = start(f"[chip front]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 8\n{QUICK}\n"
                   "[panel front]\ndigits = front:0-63\n")
    text = ("1234567890" * 7)[:64]
    Panel(client).apply("display", text)
    assert daemon.chip()["lit"] == glyphs(text)
    daemon.sim("front scramble 3")
    wait_equal(lambda: daemon.chip()["lit"], glyphs(text))


def test_a_blocked_bus_does_not_deafen_another_on_the_same_key_int(start, client):
    daemon = start(panel_on("zlg72128") + WITNESS.replace("GPIO9", "GPIO17"))
    Panel(client).sync()
    daemon.sim("front timeout 600000")
    Panel(client).send("display", "1")
    for count in range(1, 4):
        daemon.sim("witness key k1 tap")
        client.wait_count("segpanel/test/witness/key/k1", count)
    daemon.sim("front timeout off")


@pytest.mark.parametrize("model", WIRINGS)
def test_a_floating_data_line_presses_no_keys(start, client, model):
    daemon = start(panel_on(model, chip="refresh = 50ms"))
    panel = Panel(client)
    panel.sync()
    daemon.sim("front float on")
    wait_equal(lambda: panel.availability, "offline")
    wait_until(lambda: stats(client)["bus_errors"] >= 25, "noisy reads")
    daemon.sim("front float off")
    wait_equal(lambda: panel.availability, "online")
    daemon.sim("front key k1 tap")
    wait_equal(lambda: presses(panel), ["k1"])
    assert {event["key"] for event in panel.key_events} == {"k1"}


def test_a_held_key_is_released_when_its_chip_goes(start, client):
    daemon = start(panel_on("zlg72128", chip=QUICK))
    panel = Panel(client)
    daemon.sim("front key f0 down")
    client.wait_count("segpanel/test/front/key/f0")
    daemon.sim("front power off")
    wait_until(lambda: panel.key_events[-1]["event_type"] == "release", "the release")


@pytest.mark.parametrize("model", LATCHING)
def test_a_press_from_before_the_start_is_dropped_and_frees_key_int(start, client, model):
    daemon = start(panel_on(model), sim_commands=["front key k1 tap"])
    daemon.sim("front key k2 tap")
    wait_equal(lambda: presses(Panel(client)), ["k2"])
    assert stats(client)["dropped_keys"] == 1


@pytest.mark.parametrize("model", LATCHING)
@pytest.mark.parametrize("max_age, delivered", [("50ms", ["k2"]), ("600s", ["k1", "k2"])])
def test_a_press_latched_through_an_outage_obeys_key_max_age(start, client, model, max_age,
                                                             delivered):
    daemon = start(panel_on(model, chip=QUICK), mqtt=f"key_max_age = {max_age}")
    panel = Panel(client)
    daemon.sim("front refuse on")
    daemon.sim("front key k1 tap")
    wait_until(lambda: stats(client)["bus_errors"] >= 6, "a long outage")
    daemon.sim("front refuse off")
    wait_equal(lambda: (daemon.chip()["taps_waiting"], panel.availability), (0, "online"))
    daemon.sim("front key k2 tap")
    wait_equal(lambda: presses(panel), delivered)
    assert stats(client)["dropped_keys"] == 2 - len(delivered)


@pytest.mark.parametrize("device, fault", [("i2c-1", "refuse"), ("spidev0.0", "float")])
def test_a_chip_that_keeps_failing_gets_its_reset_pin_pulsed(start, client, device, fault):
    daemon = start(f"[chip front]\nmodel = zlg72128b\ndevice = /dev/{device}\nreset = GPIO4\n"
                   f"{QUICK}\n[panel front]\ndigits = front:0-3\nkeys = front\n")
    panel = Panel(client)
    panel.apply("display", "12")
    daemon.sim(f"front {fault} on")
    wait_until(lambda: daemon.chip()["flickers"], "a reset")
    daemon.sim(f"front {fault} off")
    wait_equal(lambda: (panel.availability, lit(daemon)), ("online", glyphs("12")))


def test_the_daemon_stops_although_a_bus_is_blocked(start, client):
    daemon = start()
    Panel(client).sync()
    daemon.sim("front timeout 600000")
    Panel(client).send("display", "1")
    wait_until(lambda: daemon.sim("front dump")["blocked"], "a blocked access")
    daemon.stop()
    assert "is blocked; stopping without it" in daemon.log
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")


def halves(digits="left:0-1, right:0-1"):
    chips = "".join(f"[chip {name}]\nmodel = zlg72128\ndevice = /dev/i2c-{bus}\n{QUICK}\n"
                    for bus, name in enumerate(["left", "right"], 1))
    return chips + f"[panel front]\ndigits = {digits}\nkeys = left, right\nled.on = right:3.a\n"


@pytest.mark.parametrize("fault, cure", [("power off", "power on"), ("refuse on", "refuse off"),
                                         ("timeout 30", "timeout off")])
def test_half_of_a_number_is_not_left_standing(start, client, panel, fault, cure):
    daemon = start(halves())
    panel.apply("display", "1234")
    daemon.sim(f"left {fault}")
    wait_equal(lambda: lit(daemon, "right"), [0x40, 0x40, 0, 0])
    panel.apply("display", "5678")
    panel.apply("led/on", "on")
    assert (lit(daemon, "right"), panel.availability) == ([0x40, 0x40, 0, 0x01], "offline")
    panel.apply("power", "off")
    assert lit(daemon, "right") == [0] * 4
    panel.apply("power", "on")

    daemon.sim(f"left {cure}")
    wait_equal(lambda: panel.availability, "online")
    assert lit(daemon, "left")[:2] + lit(daemon, "right")[:2] == panel.segments == glyphs("5678")
    assert all(0x40 not in m.json["segments"] for m in client.on(f"{panel.topic}/frame"))


def test_the_dashes_last_through_a_restart_and_a_reload_until_the_chip_is_left_out(start, client,
                                                                                   panel):
    daemon = start(halves(), sim_commands=["left power off"])
    panel.apply("display", "34")
    restart(daemon, client)
    wait_equal(lambda: lit(daemon, "right"), [0x40, 0x40, 0, 0])
    reload(daemon, halves() + "groups = all\n")
    panel.sync()
    assert lit(daemon, "right") == [0x40, 0x40, 0, 0]
    reload(daemon, halves("right:0-1"))  # the dead chip now has only keys
    wait_equal(lambda: lit(daemon, "right"), [0x4F, 0x66, 0, 0])
