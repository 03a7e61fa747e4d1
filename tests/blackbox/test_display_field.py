"""The field `display` of JSON content."""

import pytest

from support.lifecycle import restart

CLOCK = "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"


@pytest.mark.parametrize("path", ["", "page/a", "notify"])
@pytest.mark.parametrize("payload, segments", [
    ("21.5", [0x00, 0x00, 0x5B, 0x5B]),
    ("21.5\n", [0x00, 0x00, 0x5B, 0x5B]),
    ("Err", [0x79, 0x50, 0x50, 0x00]),
    ("unavailable", [0x40] * 4),
])
def test_it_is_read_as_the_topic_is(start, panel, path, payload, segments):
    start(CLOCK)
    panel.apply("display", payload)
    assert panel.segments == segments
    panel.apply("", {"display": ""})
    assert panel.segments == [0] * 4
    panel.apply(path, {"display": payload})
    assert panel.segments == segments


def test_it_takes_a_style_and_outlives_a_restart(start, client, panel):
    daemon = start()
    panel.apply("page/a", {"display": "21.46", "decimals": 1, "suffix": "C"})
    assert panel.segments == [0x5B, 0x86, 0x6D, 0x39]
    restart(daemon, client)
    assert panel.segments == [0x5B, 0x86, 0x6D, 0x39]


def test_what_it_refuses(start, panel):
    start()
    assert "only one of text and display" in panel.refusal("", {"display": "1", "text": "1"})
    for value in None, True, ["1"]:
        assert "a string" in panel.refusal("", {"display": value})
    assert "255" in panel.refusal("notify", {"display": "x" * 256})
