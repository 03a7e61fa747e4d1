"""The examples in docs/topics.md and docs/text.md, run as they are written."""

import json
import re
import subprocess

from support.client import Panel
from support.paths import ROOT

TOPICS = (ROOT / "docs/topics.md").read_text()
TEXT = (ROOT / "docs/text.md").read_text()

GLYPHS = {
    "0": 0x3F, "1": 0x06, "2": 0x5B, "3": 0x4F, "4": 0x66, "5": 0x6D, "7": 0x07, "9": 0x6F,
    "A": 0x77, "b": 0x7C, "C": 0x39, "E": 0x79, "r": 0x50, "t": 0x78,
    "_": 0x00, "-": 0x40, "°": 0x63, "≡": 0x49,
}


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TOPICS, re.DOTALL)


def run_examples(broker):
    """Return how many messages they published."""
    script = "".join(blocks("sh"))
    publish = f'command mosquitto_pub -h 127.0.0.1 -p {broker.port} -q 1 "$@"'
    here = f"hostname() {{ echo test; }}\nmosquitto_pub() {{ {publish}; }}\n"
    subprocess.run(["sh", "-ec", here + script], check=True)
    return script.count("mosquitto_pub")


def test_every_example_is_accepted_and_every_ability_has_one(broker, start, client):
    start("".join(blocks("ini")))
    count = run_examples(broker)
    panel = Panel(client)
    panel.sync()
    assert client.on("segpanel/test/+/error") == []
    client.publish("segpanel/test/stats/set")
    assert client.wait_count("segpanel/test/stats", 3)[-1].json["messages"] == count + 2

    abilities = json.loads(client.last("segpanel/test/info"))["panels"]["front"]["abilities"]
    used = {message.topic.split("/")[3] for message in client.on(f"{panel.topic}/#")}
    assert set(abilities) <= used


def test_what_is_published_has_the_documented_fields(start, client):
    start(blocks("ini")[0])
    panel = Panel(client)
    panel.apply("", {"number": 21.5, "flash": [0]})
    panel.refusal("power", "maybe")
    examples = {
        topic: json.loads(payload)
        for topic, payload in re.findall(r"^\| `\w+/(\w+)` \| \w+ \| `(\{.*?\})`", TOPICS, re.M)
    }
    assert (panel.state, panel.frame) == (examples["state"], examples["frame"])
    assert json.loads(client.last(f"{panel.topic}/pages")) == json.loads(blocks("json")[1])
    assert panel.errors[0].keys() == examples["error"].keys()
    assert client.wait_count("segpanel/test/stats")[0].json.keys() == examples["stats"].keys()

    documented, info = json.loads(blocks("json")[0]), json.loads(client.last("segpanel/test/info"))
    assert info.keys() == documented.keys()
    front = info["panels"]["front"]
    assert {**front, "keys": {"ok": front["keys"]["ok"]}} == documented["panels"]["front"]


def frame_of(picture):
    cells = re.findall(r"(.)([.:]?)", picture)
    return ([GLYPHS[glyph] | (0x80 if mark == "." else 0) for glyph, mark in cells],
            [index + 1 for index, (_, mark) in enumerate(cells) if mark == ":"])


def test_the_tables_of_text_rules(start, client):
    start(blocks("ini")[0])
    panel = Panel(client)
    rows = re.findall(r"^\| `(.+?)` \| `(.+?)` \|", TEXT, re.MULTILINE)
    assert len(rows) > 20
    for sent, shown in rows:
        panel.apply("display", sent)
        assert (panel.segments, panel.frame["colons"]) == frame_of(shown), sent
