"""segpaneld --identify with a person at a terminal, who answers from what is lit."""

import re
import shlex
import subprocess

import pytest

from support.client import Panel
from support.identify import Identify
from support.models import GLYPHS
from support.paths import SEGPANELD
from support.terminal import Terminal
from support.waiting import PATIENCE

FRONT = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nkey_int = GPIO17\n"
SIDE = "[chip side]\nmodel = fzh100\ndevice = /dev/spidev0.0\ngrids = 4\n"
CLOCK = "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"

DIGITS, DOTS, LAMPS = "Type what you read", "decimal point lit", "Type them all"
KEYS, CONFIRM, WRITE = "Press each key", "(Y/n)", "(y/N)"


@pytest.fixture
def identify(tmp_path, cleanup):
    def identify(*arguments, **options):
        run = Identify(tmp_path, *arguments, **{"at_terminal": True, **options})
        cleanup.callback(run.close)
        return run

    return identify


def lit(run):
    """A ZLG72128's twelve digits, from the writes that --trace has logged."""
    digits = [0] * 12
    for first, data in re.findall(r"trace front: W 1([0-9AB]) ([0-9A-F ]+)\n", run.err.read_text()):
        for index, byte in enumerate(bytes.fromhex(data), int(first, 16)):
            digits[index] = byte
    return digits


def find_lamps(run, lamps):
    """`lamps` maps each name to its digit and bit. Returns how many rounds it took."""
    def seen():
        digits = lit(run)
        return [name for name, (digit, bit) in lamps.items() if digits[digit] >> bit & 1]

    run.wait_said(LAMPS)
    assert seen() == list(lamps)
    run.type(" ".join(lamps))
    run.wait_said("which are lit now")
    rounds = int(re.search(r"1 of (\d+):", run.err.read_text())[1])
    for number in range(1, rounds + 1):
        if number > 1:
            run.wait_said(f"{number} of {rounds}: which are lit now")
        run.type(" ".join(seen()))
    return rounds


def answer_plainly(run):
    for question, reply in (DIGITS, "3210"), (DOTS, ""), (LAMPS, ""), (KEYS, ""), (CONFIRM, ""):
        run.answer(question, reply)


def test_outputs_and_buttons_beside_a_board_are_found_and_written(identify):
    run = identify(CLOCK + "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
                   "[chip out]\nmodel = outputs\nlines = GPIO12, GPIO13\n",
                   "keys key k2 tap", flags=["--trace"])
    run.answer(DIGITS, "0123")
    run.answer(DOTS, "0")
    run.answer(LAMPS, "beep")
    run.wait_said("which are lit now")
    rounds = int(re.search(r"1 of (\d+):", run.err.read_text())[1])
    for number in range(1, rounds + 1):
        if number > 1:
            run.wait_said(f"{number} of {rounds}: which are lit now")
        level = re.findall(r"trace out: GPIO13 (\w+)", run.err.read_text())[-1]
        run.type("beep" if level == "high" else "")
    run.answer("key.keys-k2 = keys:k2", "")
    run.answer(CONFIRM, "")
    run.answer(WRITE, "y")
    run.finish()
    assert run.config.read_text().endswith(
        "digits = front:0-3\nled.beep = out:2\nkeys = keys\nkey.keys-k2 = keys:k2\n")


def test_lamps_take_few_questions_and_the_number_to_confirm_is_lit(identify):
    run = identify(FRONT, "front key k5 tap", flags=["--trace"])
    run.answer(DIGITS, "3210")
    run.answer(DOTS, "1 3 4")
    lamps = {":2": (2, 7), "alarm": (4, 0), "door": (11, 7), "fan": (7, 3)}
    assert find_lamps(run, lamps) == 8  # among 65 outputs
    run.wait_said(KEYS)
    run.answer("key.k5 = front:k5", "")
    run.wait_said("now show 1.234, with every colon and LED lit")
    assert lit(run) == [GLYPHS["4"], GLYPHS["3"], GLYPHS["2"] | 0x80, GLYPHS["1"] | 0x80,
                        0x01, 0, 0, 0x08, 0, 0, 0, 0x80]
    run.type("")
    run.answer(WRITE, "")
    assert run.finish() == """# Put this in [chip front]:
dots = 0, 1, 3

[panel front]
digits = front:3-0
colon.2 = front:2.dp
led.alarm = front:4.a
led.door = front:11.dp
led.fan = front:7.d
keys = front
key.k5 = front:k5
"""
    assert lit(run) == [0] * 12 and run.config.read_text() == FRONT


def test_one_slip_names_no_wrong_lamp(identify):
    run = identify(FRONT)
    run.answer(DIGITS, "0123456789ab")
    run.answer(DOTS, "0")
    run.answer(LAMPS, "a b")
    for number, reply in enumerate(["a b", "a b", "b", "", "", ""], 1):
        run.answer(f"{number} of 6", reply)
    run.wait_said("The answers for a fit no output")
    run.answer(KEYS, "\x04")
    assert re.findall(r"led\..*", run.finish()) == ["led.b = front:0.dp"]


def test_several_chips_become_one_panel(identify):
    run = identify(FRONT + SIDE, "side key k10 tap")
    run.answer(DIGITS, "210 543 b")
    run.answer(DIGITS, "01")
    run.answer(DOTS, "")
    run.answer(LAMPS, "")
    run.answer("side:k10", "")
    run.answer("now show 1.23456789?", "y")
    run.answer(WRITE, "n")
    printed = run.finish()
    assert printed == """
[panel front]
digits = front:2-0, front:5-3, front:11, side:0-1
keys = front, side
key.side-k10 = side:k10
"""
    run.check(FRONT + SIDE + printed)


def test_a_chain_is_read_in_two_goes(identify):
    run = identify("[chip c]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 3\n")
    run.answer(DIGITS, "76543210 FEDCBA98 76543210")
    run.answer("Type them again", "1" * 8 + "0" * 16)
    run.answer(DOTS, "")
    run.answer(CONFIRM, "")
    run.answer(WRITE, "")
    assert run.finish() == "\n[panel c]\ndigits = c:23-0\n"


def test_garbled_digits_lead_to_a_segments_line(identify):
    run = identify(FRONT, flags=["--trace"])
    run.answer(DIGITS, "?")
    for output, segment in enumerate(["", "G", "f", "e", "d", "c", "b", "a"], start=1):
        run.answer(f"Output {output}:", segment)
    run.wait_said(DIGITS)
    assert lit(run)[:2] == [0xFC, 0x60]
    run.type("3210")
    run.answer(DOTS, "\x04")
    printed = run.finish()
    assert "segments = dp g f e d c b a\n\n[panel front]\ndigits = front:3-0\n" in printed
    run.check(FRONT + printed)


def test_a_wrong_answer_is_asked_again(identify):
    run = identify(SIDE)
    for wrong in ["4", "00", "x", "é"]:
        run.answer(DIGITS, wrong)
        run.wait_said("Type indexes from 0 to 3")
    run.answer(DIGITS, "?")
    run.answer("Output 1:", "a")
    run.answer("Output 2:", "a")
    run.wait_said("each only once")
    for output in range(2, 9):
        run.answer(f"Output {output}:", "")
    run.wait_said("never lit")
    run.answer(DIGITS, "0123")
    for wrong in ["5", "-1", "1x"]:
        run.answer(DOTS, wrong)
    run.answer(DOTS, "")
    for wrong in [":5", ":0", "a/b", "a A"]:
        run.answer(LAMPS, wrong)
    run.answer(LAMPS, "a")
    run.answer("1 of", "b")
    run.answer("Type only the names that you gave", "\x04")
    assert run.finish() == "\n[panel side]\ndigits = side:0-3\nkeys = side\n"
    assert WRITE not in run.err.read_text()


def test_a_number_that_looks_wrong_starts_it_again(identify):
    run = identify(FRONT)
    for question, reply in (DIGITS, "0123"), (DOTS, "0"), (LAMPS, ""), (KEYS, ""), (CONFIRM, "n"):
        run.answer(question, reply)
    answer_plainly(run)
    run.answer(WRITE, "")
    assert run.finish() == "\n[panel front]\ndigits = front:3-0\nkeys = front\n"


def test_finding_nothing_is_a_failure(identify):
    run = identify("[chip c]\nmodel = max7219\ndevice = /dev/spidev0.0\n", "c power off")
    run.answer(DIGITS, "")
    run.answer(LAMPS, "")
    assert run.finish(69) == ""
    run.wait_said("segpaneld --doctor")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_writing_keeps_the_rest_of_the_file_and_every_backup(identify, tmp_path, line_end):
    old = ("# Hall\n[mqtt]\nhost = hub\n" + FRONT + "\n[panel hall]\n# Wrong way round\n"
           "digits = front:0-3\nscroll_step = 200ms\nkey.ok = front:k5\n").replace("\n", line_end)
    (tmp_path / "conf.bak").write_text("earlier")
    run = identify(old, "front key k5 tap", "front key k6 tap")
    run.config.chmod(0o640)
    for question, reply in (DIGITS, "3210"), (DOTS, "0"), (LAMPS, ""), ("front:k6", ""):
        run.answer(question, reply)
    run.answer(CONFIRM, "")
    run.answer(WRITE, "y")
    run.finish()
    run.wait_said(f"The old file is {tmp_path}/conf.bak2")
    assert run.config.read_bytes().decode() == (
        "# Hall\n[mqtt]\nhost = hub\n" + FRONT.replace("]\n", "]\ndots = none\n")
        + "\n[panel hall]\ndigits = front:3-0\nkeys = front\nkey.k6 = front:k6\n"
        "# Wrong way round\nscroll_step = 200ms\nkey.ok = front:k5\n").replace("\n", line_end)
    backup = tmp_path / "conf.bak2"
    assert backup.read_bytes().decode() == old and (tmp_path / "conf.bak").read_text() == "earlier"
    assert {path.stat().st_mode & 0o777 for path in (backup, run.config)} == {0o640}


@pytest.mark.parametrize("chip", [FRONT, CLOCK], ids=["a bare chip", "the wrong board"])
def test_the_daemon_shows_a_number_rightly_with_the_written_file(identify, start, client, chip):
    run = identify(chip)
    answer_plainly(run)
    run.answer(WRITE, "y")
    run.finish()
    daemon = start(run.config.read_text())
    Panel(client).apply("display", "123.4")
    assert daemon.chip()["lit"][:4] == [0x66, 0xCF, 0x5B, 0x06]


def test_a_board_that_only_runs_the_other_way_keeps_its_names(identify, start, client):
    run = identify("[chip front]\nboard = led-and-key\ndevice = /dev/spidev0.0\n",
                   "front key k17 tap")
    for question, reply in (DIGITS, "76543210"), (DOTS, ""), (LAMPS, ""), ("front:k17", ""):
        run.answer(question, reply)
    run.answer(CONFIRM, "")
    run.answer(WRITE, "y")
    run.finish()
    daemon = start(run.config.read_text())
    Panel(client).apply("", {"text": "1"})
    Panel(client).apply("led/led1", "on")
    assert daemon.chip()["lit"][0] == 0x106
    daemon.sim("front key k17 tap")
    client.wait_count("segpanel/test/front/key/s1")


LED_AND_KEY = "[chip front]\nboard = led-and-key\ndevice = /dev/spidev0.0\n"


@pytest.mark.parametrize("pasted", [True, False], ids=["pasted", "written"])
def test_a_board_with_a_dead_dot_keeps_its_keys_and_leds(identify, start, client, pasted):
    run = identify(LED_AND_KEY, "front key k17 tap")
    for question, reply in ((DIGITS, "01234567"), (DOTS, "1 2 3 4 5 6 8"), (LAMPS, ""),
                            ("key.s1 = front:k17", ""), (CONFIRM, ""), (WRITE, "y")):
        run.answer(question, reply)
    printed = run.finish()
    daemon = start(LED_AND_KEY + printed if pasted else run.config.read_text())
    Panel(client).apply("display", "1.5")
    Panel(client).apply("led/led1", "on")
    assert daemon.chip()["lit"] == [0x100, 0, 0, 0, 0, 0x86, 0x6D, 0]
    daemon.sim("front key k17 tap")
    client.wait_count("segpanel/test/front/key/s1")


@pytest.mark.parametrize("board, common", [("led-and-key", "anode"), ("qyf-1638", "cathode")])
def test_garbled_digits_may_be_the_other_common_pin(identify, board, common):
    run = identify(LED_AND_KEY.replace("led-and-key", board))
    run.answer(DIGITS, "?")
    run.wait_said(f"model = tm1638 and common = {common}")
    run.check(LED_AND_KEY.replace("board = led-and-key", f"model = tm1638\ncommon = {common}"))


@pytest.mark.parametrize("rest, faults, cause", [
    ("[panel a]\ndigits = front:0-1\n[panel b]\ndigits = front:2-3\n", [], "several panels"),
    ("[panel a]\ndigits = front\ncolon.9 = front:9.dp\n", [], "it would clash"),
    ("[chip b]\nmodel = zlg7290\ndevice = /dev/i2c-2\n", ["b power off"], "leaves out chip b"),
])
def test_a_file_that_it_would_harm_is_left_alone(identify, rest, faults, cause):
    run = identify(FRONT + rest, *faults)
    answer_plainly(run)
    assert "digits = front:3-0" in run.finish()
    run.wait_said(cause)
    assert run.config.read_text() == FRONT + rest


def test_it_writes_no_file_in_which_a_key_would_lose_its_led(identify):
    old = FRONT + ("[panel front]\ndigits = front:0-3\nled.old = front:4.a\nkeys = front\n"
                   "[key front/k1]\npress = led/old toggle\n")
    run = identify(old, flags=["--trace"])
    run.answer(DIGITS, "3210")
    run.answer(DOTS, "")
    find_lamps(run, {"new": (4, 0)})
    run.answer(KEYS, "")
    run.answer(CONFIRM, "")
    assert "led.new = front:4.a" in run.finish()
    run.wait_said("it would clash")
    assert run.config.read_text() == old


def test_through_a_pipe_no_result_lands_inside_a_question(tmp_path, cleanup):
    config = tmp_path / "conf"
    config.write_text(FRONT)
    command = shlex.join(map(str, [SEGPANELD, "-c", config, "--identify", "--simulate"]))
    terminal = Terminal(["sh", "-c", f"{command} | cat"], columns=200, rows=40)
    cleanup.callback(terminal.close)
    for question in DIGITS, DOTS, LAMPS, KEYS, CONFIRM, WRITE:
        terminal.wait_text(question)
        terminal.type("3210\n" if question == DIGITS else "\n")
    terminal.finish()
    assert terminal.text.rstrip().endswith(
        "(y/N)\n\n[panel front]\ndigits = front:3-0\nkeys = front")


def test_a_board_file_holds_all_but_the_pins(identify):
    run = identify(SIDE + "segments = g f e d c b a dp\ndots = none\n", "side key k2 tap",
                   flags=["--as-board"])
    for question, reply in (DIGITS, "3210"), (DOTS, "0"), (LAMPS, ""), ("side:k2", ""):
        run.answer(question, reply)
    run.answer(CONFIRM, "")
    printed = run.finish()
    assert printed == """# fzh100 module; digits: 4, colons and LEDs: 0, keys: 1

[chip side]
model = fzh100
grids = 4
segments = g f e d c b a dp
dots = none

[panel side]
digits = side:3-0
key.k2 = side:k2
"""
    run.check(printed.replace("grids", "device = /dev/spidev0.0\ngrids"))


def test_a_board_file_is_of_one_chip_and_needs_a_person(identify):
    run = identify(FRONT + SIDE, flags=["--as-board"])
    assert run.finish(64) == "" and "one [chip]" in run.err.read_text()
    run = identify(FRONT, flags=["--as-board"], at_terminal=False)
    assert run.finish(64) == "" and "needs a terminal" in run.err.read_text()
    alone = subprocess.run([SEGPANELD, "--as-board"], capture_output=True, timeout=PATIENCE)
    assert alone.returncode == 64
