"""Every model with keys, wired each way that they can be read."""

from . import models

I2C, SPI = "device = /dev/i2c-1", "device = /dev/spidev0.0"

# Each name starts with its model.
POLLED = {
    "zlg72128": I2C,
    "zlg72128b": I2C,
    "zlg72128b-spi": SPI,
    "zlg7290": I2C,
    "zlg7290-clearing": I2C,
    "zlg7289": SPI,
    "fzh100": SPI,
    "tm1637": models.WIRINGS["tm1637"],
    "tm1638": SPI,
    "tm1638-gpio": models.WIRINGS["tm1638"],
    "tm1628": SPI,
    "tm1650": I2C,
    "ht16k33": I2C,
}


def model_of(wiring):
    return wiring.partition("-")[0]


WIRINGS = {name: f"model = {model_of(name)}\n{lines}" for name, lines in POLLED.items()}
WIRINGS.update({f"{name}-int": f"{lines}\nkey_int = GPIO17" for name, lines in WIRINGS.items()
                if model_of(name) in models.WITH_KEY_INT})
# One wiring for each ZLG chip and the FZH100.
MODELS = [f"{model}-int" if model in models.WITH_KEY_INT else model
          for model in models.WIRINGS if model.startswith(("zlg", "fzh"))]


def reports_release(wiring):
    return model_of(wiring) not in models.WITHOUT_RELEASES


def keypad_layout(wiring, extra=""):
    """The panel `front`: four digits, every key, k5 named ok, and then `extra`."""
    return (f"[chip front]\n{WIRINGS[wiring]}\n"
            f"[panel front]\ndigits = front:0-3\nkeys = front\nkey.ok = front:k5\n{extra}\n")


def start_keypad(start, wiring, extra="", **options):
    register = "clearing" if "clearing" in wiring else "sticky"
    commands = [f"front key-register {register}"] if wiring.startswith("zlg7290") else []
    return start(keypad_layout(wiring, extra), sim_commands=commands, **options)
