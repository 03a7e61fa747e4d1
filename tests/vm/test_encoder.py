"""A rotary encoder whose contacts bounce, on the kernel's edge events."""

import itertools

import pytest

from support.board import keys_with
from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until
from vm.pins import GROUND, OPEN, flip, turn

A, B, PUSH = 32, 33, 34
KNOB = """
[chip front]
model = encoder
a = GPIO32
b = GPIO33
button = GPIO34
"""


def counted(pins, panel):
    """Each run of one key, as its name and length. A push marks the end."""
    pushes = keys_with(panel, "release").count("push")
    for contact, event_type in [(GROUND, "press"), (OPEN, "release")]:
        pins.switch(PUSH, contact)
        wait_until(lambda: keys_with(panel, event_type).count("push") > pushes, "the push",
                   DAEMON_PATIENCE)
    return [(key, len(list(run))) for key, run in itertools.groupby(keys_with(panel, "press"))
            if key != "push"]


def test_none_of_1000_detents_is_lost_or_counted_backwards(pins, serve):
    panel = serve(KNOB).panel()
    for first, second in [(A, B), (B, A)]:
        pins.play(turn(first, second, detents=10), rounds=50)
        state = pins.state
        assert state["took_us"] == pytest.approx(10_000_000, rel=0.001)
        assert state["worst_delay_us"] < 1000  # a step lasts 5 ms
    assert pins.edges(A) + pins.edges(B) > 15 * 1000  # 4 for each detent without bounce
    assert counted(pins, panel) == [("cw", 500), ("ccw", 500)]


def test_an_encoder_with_two_steps_to_a_detent(pins, serve):
    panel = serve(KNOB + "steps = 2\n").panel()
    pins.play(turn(A, B, detents=10, steps=2), rounds=5)
    pins.play(turn(B, A, detents=10, steps=2), rounds=5)
    assert counted(pins, panel) == [("cw", 50), ("ccw", 50)]


def test_a_knob_that_falls_back_into_its_detent_counts_nothing(pins, serve):
    panel = serve(KNOB).panel()
    halfway_and_back = [(A, OPEN, GROUND), (B, OPEN, GROUND), (B, GROUND, OPEN), (A, GROUND, OPEN)]
    pins.play([move for step in halfway_and_back for move in flip(*step, 5000, [200, 300])], 10)
    assert counted(pins, panel) == []


def test_a_reload_in_mid_turn_loses_nothing(pins, serve):
    # So many that a reload outlasts the 16 edges that libgpiod 1's queue holds.
    values = "".join(f"[value front/v{number}]\nvalue = {number}\n" for number in range(200))
    daemon = serve(KNOB + values)
    panel = daemon.panel()
    with pins.playing(turn(A, B, detents=10)):
        wait_until(lambda: keys_with(panel, "press"), "a detent", DAEMON_PATIENCE)
        for layout in [KNOB, KNOB + values] * 2:
            daemon.reload(layout)
        so_far = len(keys_with(panel, "press"))
        wait_until(lambda: len(keys_with(panel, "press")) > so_far, "more", DAEMON_PATIENCE)
    detents = 10 * pins.state["rounds"]
    assert counted(pins, panel) == [("cw", detents)]


@pytest.mark.parametrize("steps", [4, 2])
def test_a_daemon_that_is_held_up_never_counts_backwards(release, guest, pins, serve, steps):
    daemon = serve(f"{KNOB}steps = {steps}\n")
    panel = daemon.panel()
    with pins.playing(turn(A, B, detents=10, steps=steps)):
        # Only builtins: starting `sleep` waits for the host's files, for any length of time.
        guest.run(f"rm -f /run/never; mkfifo /run/never; for ms in {{040..130..9}}; do "
                  f"kill -STOP {daemon.pid}; read -t 0.$ms <>/run/never; "
                  f"kill -CONT {daemon.pid}; read -t 0.03 <>/run/never; done; true")
    detents = 10 * pins.state["rounds"]
    ((key, count),) = counted(pins, panel)
    assert key == "cw" and count <= detents
    # Only libgpiod 2 can ask for a queue that outlasts such a wait.
    if release == "debian13":
        assert count == detents
