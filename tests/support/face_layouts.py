"""A panel named front on each board that can spell."""

ADAFRUIT = "[chip front]\nboard = adafruit-14seg\ndevice = /dev/i2c-1\n"
SPARKFUN = "[chip front]\nboard = sparkfun-14seg\ndevice = /dev/i2c-1\n"
MATRIX = "[chip front]\nboard = max7219-matrix\ndevice = /dev/spidev0.0\n"
