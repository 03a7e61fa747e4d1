"""The four whole jobs in config/examples, worked by their keys and judged by what is lit."""

import json
import re
from itertools import groupby

import pytest

from support.broker import free_port
from support.client import Panel
from support.clock import Clock, SteppedClock
from support.digits import picture
from support.paths import ROOT
from support.waiting import wait_equal, wait_until

DARK = "____"


class Appliance:
    """A daemon on one of the files. `keys` gives each key's chip, and its name there."""

    keys = {}

    def __init__(self, launch, example, **options):
        text = (ROOT / f"config/examples/{example}.conf").read_text(encoding="utf-8")
        self.daemon = launch(text, **options)

    def move(self, key, motion):
        chip, name = self.keys[key].split(":")
        self.daemon.sim(f"{chip} key {name} {motion}")

    def tap(self, *keys):
        for key in keys:
            self.move(key, "tap")

    def chord(self, held, *tapped):
        self.move(held, "down")
        self.tap(*tapped)
        self.move(held, "up")

    def shown(self):
        raise NotImplementedError

    def wait_shown(self, expected):
        wait_equal(self.shown, expected)

    def wait_like(self, pattern):
        return wait_until(lambda: re.fullmatch(pattern, self.shown()),
                          lambda: f"{pattern}; it is {self.shown()}")[0]

    def wait_flashing(self, expected):
        for phase in expected, DARK, expected:
            self.wait_shown(phase)

    def beeps(self):
        """Since the daemon started."""
        return self.daemon.chip("buzzer")["times_lit"]

    def wait_beeping(self):
        before = self.beeps()
        wait_until(lambda: self.beeps() >= before + 2, "two beeps")

    def restart(self, meanwhile=lambda: None):
        self.daemon.stop()
        meanwhile()
        self.daemon.start()


# The thermostat

VALVE = "zigbee2mqtt/valve"


class Thermostat(Appliance):
    keys = {"cw": "knob:cw", "ccw": "knob:ccw"}

    def __init__(self, start, client):
        super().__init__(start, "thermostat")
        self.client, self.panel = client, Panel(client, "thermostat")

    def shown(self):
        return picture(self.daemon.chip("thermostat")["lit"][:4])

    def report(self, set_point):
        report = {"local_temperature": 19.4, "occupied_heating_setpoint": set_point}
        self.client.publish(VALVE, report, retain=True)
        self.panel.sync()

    def requests(self):
        return [m.json["occupied_heating_setpoint"] for m in self.client.on(f"{VALVE}/set")]

    def wait_request(self, set_point):
        wait_equal(lambda: self.requests()[-1:], [set_point])

    def steady_set_points(self):
        """All that have ever been lit without flashing. Polling the chip could miss one."""
        self.panel.sync()
        frames = [m.json for m in self.client.on(f"{self.panel.topic}/frame") if m.text]
        steady = [picture(frame["segments"]) for frame in frames if not frame["flash"]]
        return {float(text.lstrip("_")) for text in steady if re.fullmatch(r"_+\d+\.\d", text)}


@pytest.fixture
def thermostat(start, client):
    return Thermostat(start, client)


def test_the_thermostat_shows_the_room_and_the_labelled_set_point_in_turn(thermostat):
    thermostat.report(21)
    for expected in "19.4°", "5Et_", "_21.0":
        thermostat.wait_shown(expected)
    assert thermostat.requests() == []


def test_a_new_set_point_flashes_until_the_valve_has_it(thermostat):
    thermostat.report(21)
    thermostat.tap("cw", "cw", "cw", "cw", "ccw")
    thermostat.wait_request(22.5)
    thermostat.wait_flashing("_22.5")
    assert thermostat.steady_set_points() <= {21}
    thermostat.report(22.5)
    wait_until(lambda: 22.5 in thermostat.steady_set_points(), "22.5 to stand still")
    thermostat.wait_shown("_22.5")
    assert thermostat.panel.errors == []


@pytest.mark.parametrize("answer", [None, 20.5], ids=["silent", "another value"])
def test_a_set_point_that_the_valve_does_not_take_never_stands_still(thermostat, answer):
    thermostat.report(21)
    thermostat.tap("ccw", "ccw")
    thermostat.wait_request(20)
    if answer:
        thermostat.report(answer)
    thermostat.wait_shown("Err_")
    thermostat.wait_shown(f"_{answer or 21:.1f}")
    assert thermostat.steady_set_points() <= {21, answer}


def test_a_restart_does_not_pass_a_wanted_set_point_off_as_the_valves(thermostat, client):
    thermostat.report(21)
    thermostat.tap("cw")
    thermostat.wait_request(21.5)
    thermostat.restart()
    thermostat.wait_shown("_21.0")
    assert (thermostat.steady_set_points(), thermostat.requests()) == ({21}, [21.5])


def test_the_knob_asks_nothing_of_a_valve_that_has_never_spoken(thermostat, client):
    thermostat.tap("cw")
    client.wait_count(f"{thermostat.panel.topic}/error")
    assert thermostat.shown() == "----"
    thermostat.report(29.5)
    thermostat.tap("cw", "cw", "cw")
    thermostat.wait_request(30)
    assert thermostat.requests() == [30]


# The kitchen timer


class Timer(Appliance):
    keys = {"add": "buttons:k1", "start": "buttons:k2"}

    def __init__(self, launch, clock):
        super().__init__(launch, "kitchen-timer", port=free_port(), environment=clock.environment)
        self.clock, self.seconds_off = clock, 0

    def shown(self):
        return picture(self.daemon.chip("timer")["lit"][:4]).replace(".", ":")

    def switch_off_for(self, seconds):
        """Only a reboot lets time pass unwaited, as nothing else makes a timer read the clock."""
        def meanwhile():
            path = self.daemon.state_dir / "state.json"
            path.write_text(json.dumps({**json.loads(path.read_text()), "boot": "0" * 32}))
            self.seconds_off += seconds
            self.clock.set(self.seconds_off, "timesyncd")

        self.restart(meanwhile)

    def run_two_minutes(self):
        self.tap("add", "add")
        self.wait_shown("_2:00")
        self.tap("start")
        self.wait_like(r"_1:\d\d")


@pytest.fixture
def timer(launch, tmp_path):
    timer = Timer(launch, Clock(tmp_path))
    timer.wait_shown("_0:00")
    return timer


@pytest.mark.parametrize("key, then", [("start", "_1:00"), ("add", "_2:00")])
def test_the_timer_keeps_its_end_and_beeps_until_a_button_is_pressed(timer, key, then):
    timer.run_two_minutes()
    timer.restart()
    timer.wait_like(r"_1:\d\d")
    assert timer.beeps() == 0
    timer.switch_off_for(114)
    timer.wait_beeping()
    timer.wait_flashing("_0:00")

    timer.tap(key, "add")
    timer.wait_shown(then)
    wait_equal(lambda: timer.daemon.chip("buzzer")["lit"], [0])
    timer.restart()
    timer.wait_shown(then)
    assert timer.beeps() == 0


def test_a_paused_timer_stands_until_it_is_started_again(timer):
    timer.run_two_minutes()
    timer.tap("start", "add")
    paused = timer.wait_like(r"_2:\d\d")
    timer.switch_off_for(3600)
    timer.wait_shown(paused)
    timer.tap("start")
    wait_until(lambda: timer.shown() < paused, "it to run on")
    assert timer.beeps() == 0


def test_holding_start_cancels_without_a_beep(timer):
    timer.run_two_minutes()
    timer.move("start", "down")
    timer.wait_shown("_0:00")
    timer.move("start", "up")
    timer.tap("add")
    timer.wait_shown("_1:00")
    assert timer.beeps() == 0
    assert "is at zero" not in timer.daemon.log, "letting go was taken for a short press"


def test_holding_add_gives_many_minutes(timer):
    timer.move("add", "down")
    timer.wait_like(r"[1-9]\d:00")


def test_a_timer_that_ran_out_long_ago_does_not_beep(timer):
    timer.run_two_minutes()
    timer.switch_off_for(3600)
    timer.wait_shown("_0:00")
    assert timer.beeps() == 0


# The counter


class Counter(Appliance):
    keys = {"part": "sensor:k1", "s1": "counter:k17", "s2": "counter:k19"}

    def __init__(self, start, client, **options):
        super().__init__(start, "counter", sim_commands=["counter taps patient"], **options)
        self.client, self.panel = client, Panel(client, "counter")

    def shown(self):
        return picture(self.daemon.chip("counter")["lit"][:8]).lstrip("_")

    def count(self, parts, total):
        self.tap(*["part"] * parts)
        self.wait_shown(str(total))

    def published(self):
        """Without the repeats that follow an announcement to Home Assistant."""
        counts = (m.json["value"] for m in self.client.on(f"{self.panel.topic}/value/count"))
        return [count for count, _ in groupby(counts)]

    def wait_event(self, key, event_type, count=1):
        wait_until(lambda: sum((event["key"], event["event_type"]) == (key, event_type)
                               for event in self.panel.key_events) >= count,
                   f"{event_type} of {key}")


def test_no_part_is_lost_in_an_outage_or_a_restart(start, client, proxy):
    counter = Counter(start, client, port=proxy.port)
    counter.count(20, total=20)
    proxy.unplug()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    counter.count(30, total=50)
    counter.restart()
    counter.count(7, total=57)
    assert max(counter.published()) <= 20
    proxy.plug_in()
    wait_equal(lambda: counter.published()[-1], 57)
    assert counter.shown() == "57"


def test_only_the_gesture_that_was_meant_changes_the_count(start, client):
    counter = Counter(start, client)
    counter.count(5, total=5)
    counter.tap("s2", "s2", "s2", "s1")
    counter.wait_event("s1", "release")
    counter.wait_shown("7")
    counter.panel.sync()
    known = len(counter.published())

    counter.move("s1", "down")  # one key, held
    counter.wait_event("s1", "long")
    counter.move("s1", "up")
    counter.wait_event("s1", "release", 2)
    counter.move("s1", "down")  # both, but only for a moment
    counter.wait_event("s1", "press", 3)
    counter.tap("s2")
    counter.wait_event("s2", "release", 4)
    counter.panel.sync()
    counter.move("s1", "up")
    counter.wait_event("s1", "release", 3)
    counter.panel.sync()
    assert (counter.shown(), counter.published()[known:]) == ("7", [])

    counter.move("s1", "down")
    counter.move("s2", "down")
    counter.wait_shown("0")
    counter.count(3, total=3)
    counter.move("s2", "up")
    counter.wait_event("s2", "release", 5)
    counter.panel.sync()
    assert counter.shown() == "3"


# The alarm clock

FRIDAY, SATURDAY, SUNDAY, MONDAY = "2030-01-04", "2030-01-05", "2030-01-06", "2030-01-07"


class AlarmClock(Appliance):
    keys = {"alarm": "buttons:k1", "hour": "buttons:k2", "minute": "buttons:k3"}

    def __init__(self, launch, clock):
        clock.set_to("2030-01-03 12:00")
        super().__init__(launch, "alarm-clock", port=free_port(), environment=clock.environment)
        self.clock = clock

    def shown(self):
        """The last dot is the lamp that says that the alarm is on."""
        chip = self.daemon.chip("clock")
        lit = chip["lit"]
        return picture(lit[:2] + lit[3:5], [2] if lit[2] else []) if chip["on"] else DARK

    def switch_on_for_five_past_eight(self):
        self.chord("alarm", "hour", "minute")
        self.chord("hour", "minute")
        self.wait_shown("_8:05.")

    def sit_out_five_past_eight(self, day, dot="."):
        self.clock.set_to(f"{day} 08:05:52")
        self.wait_shown(f"_8:06{dot}")


@pytest.fixture
def alarm(launch, tmp_path):
    alarm = AlarmClock(launch, SteppedClock(tmp_path))
    alarm.wait_like(r"12:0\d")
    return alarm


def test_the_alarm_is_set_with_chords_and_single_keys_change_nothing(alarm):
    alarm.tap("hour", "minute", "alarm")
    alarm.wait_shown("_7:00")
    alarm.chord("alarm", *["hour"] * 23, *["minute"] * 21)
    alarm.wait_shown("_6:45")
    alarm.wait_like(r"12:0\d")
    alarm.chord("minute", "hour")
    alarm.wait_like(r"12:0\d\.")
    alarm.restart()
    alarm.tap("alarm")
    alarm.wait_shown("_6:45.")


def test_the_alarm_rings_once_on_each_weekday_even_across_a_restart(alarm):
    alarm.switch_on_for_five_past_eight()
    assert alarm.beeps() == 0
    alarm.clock.set_to(f"{FRIDAY} 08:04:59")
    alarm.wait_beeping()
    alarm.tap("alarm")
    alarm.wait_shown("_8:05.")
    alarm.wait_shown(f"{DARK}.")  # the alarm's time flashes, so the press has been taken
    alarm.restart()
    alarm.sit_out_five_past_eight(FRIDAY)
    assert alarm.beeps() == 0
    alarm.clock.set_to(f"{MONDAY} 08:04:59")
    alarm.wait_beeping()


@pytest.mark.parametrize("day", [SATURDAY, SUNDAY])
def test_the_alarm_does_not_ring_at_the_weekend(alarm, day):
    alarm.switch_on_for_five_past_eight()
    alarm.sit_out_five_past_eight(day)
    assert alarm.beeps() == 0


def test_an_alarm_that_is_switched_off_does_not_ring(alarm):
    alarm.switch_on_for_five_past_eight()
    alarm.chord("hour", "minute")
    alarm.wait_like(r"12:0\d")
    alarm.sit_out_five_past_eight(FRIDAY, dot="")
    assert alarm.beeps() == 0


def test_the_alarm_sounds_while_the_panel_is_dark_for_the_night(alarm):
    alarm.chord("hour", "minute")
    alarm.wait_like(r"12:0\d\.")
    alarm.clock.set_to(f"{FRIDAY} 06:50")
    alarm.wait_shown(DARK)
    assert alarm.beeps() == 0
    alarm.clock.set_to(f"{FRIDAY} 06:59:59")
    alarm.wait_beeping()
    assert alarm.shown() == DARK

    alarm.tap("alarm")
    alarm.wait_shown("_7:00.")
    wait_equal(lambda: alarm.daemon.chip("buzzer")["lit"], [0])
    beeps = alarm.beeps()
    alarm.wait_shown(DARK)
    assert alarm.beeps() == beeps
