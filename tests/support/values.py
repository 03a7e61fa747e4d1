"""A small panel for tests of values, and short ways to feed it and to look at it."""

from .digits import shown
from .models import panel_on

BOARD = panel_on("zlg72128", panel="colon.2 = front:4.b\nled.alarm = front:4.a")


def values(*names, lines=""):
    """Sections for values that each follow the topic of their own name."""
    return "".join(f"[value front/{name}]\ntopic = {name}\n{lines}\n" for name in names)


def following(lines):
    return f"{BOARD}[page front/p]\ntopic = t\n{lines}\n"


def send(panel, payloads, **options):
    """Publishes a payload on each topic, and returns what the panel then shows."""
    for topic, payload in payloads.items():
        panel.client.publish(topic, payload, **options)
    panel.sync()
    return shown(panel)


def led(panel):
    return panel.frame["leds"]["alarm"]


def causes(panel):
    panel.sync()
    return [error["error"] for error in panel.errors]
