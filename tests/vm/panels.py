"""Waiting for what a guest's daemon says of a panel."""

from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until


def problem(panel):
    return panel.client.last(f"{panel.topic}/problem") or ""


def wait_problem(panel, text):
    wait_until(lambda: text in problem(panel), lambda: f"{text!r} in {problem(panel)!r}",
               DAEMON_PATIENCE)
