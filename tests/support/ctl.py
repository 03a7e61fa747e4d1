"""The real segpanelctl."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from .paths import SEGPANELCTL
from .waiting import PATIENCE, wait_until

USAGE, REFUSED, NO_PANEL, NO_BROKER, NO_OUTPUT, OFFLINE, FORBIDDEN, CONFIG = (
    64, 65, 68, 69, 74, 75, 77, 78
)


class Background:
    """A program whose output can be read while it runs."""

    def __init__(self, directory, command, environment=None):
        self.directory = Path(tempfile.mkdtemp(dir=directory))
        with (self.directory / "out").open("w") as out, (self.directory / "err").open("w") as err:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=err,
                env={**os.environ, **(environment or {})}, start_new_session=True,
            )

    @property
    def output(self):
        return (self.directory / "out").read_text()

    @property
    def errors(self):
        return (self.directory / "err").read_text()

    def wait_text(self, text, timeout=PATIENCE):
        wait_until(
            lambda: self.process.poll() is not None or text in self.output + self.errors,
            lambda: f"{text!r} in:\n{self.output}{self.errors}",
            timeout,
        )
        assert text in self.output + self.errors

    def finish(self, timeout=PATIENCE):
        return self.process.wait(timeout)

    def stop(self):
        self.process.terminate()
        self.finish()


class Ctl:
    """Runs it with `options`, which must name a broker of the test's own."""

    def __init__(self, *options):
        self.options = ["--timeout", PATIENCE, *options]

    @classmethod
    def on_port(cls, port, *options):
        return cls("--host", "127.0.0.1", "--port", port, *options)

    def command(self, *arguments):
        words = [*self.options, *arguments]
        return [SEGPANELCTL, *(w if isinstance(w, bytes) else str(w) for w in words)]

    def run(self, *arguments):
        return subprocess.run(
            self.command(*arguments), capture_output=True, text=True, timeout=3 * PATIENCE
        )

    def output(self, *arguments):
        """The output of a run that must succeed without a complaint."""
        result = self.run(*arguments)
        assert (result.returncode, result.stderr) == (0, ""), result
        return result.stdout

    def json(self, *arguments):
        return json.loads(self.output("--json", *arguments))

    def failure(self, status, *arguments):
        """The complaint of a run that must exit with `status`."""
        result = self.run(*arguments)
        assert result.returncode == status, result.stderr
        assert result.stderr.startswith("segpanelctl: ")
        return result.stderr

    def background(self, directory, cleanup, *arguments):
        running = Background(directory, self.command(*arguments))
        cleanup.callback(running.stop)
        return running
