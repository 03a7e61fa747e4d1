bus_sources = files(
  'bitbang.c',
  'gpio_lookup.c',
  gpiod.version().version_compare('>=2') ? 'gpiod2.c' : 'gpiod1.c',
  'linux.c',
  'linux_device.c',
  'linux_gpio.c',
  'linux_i2c.c',
  'linux_spi.c',
  'shared_line.c',
  'trace.c',
  'two_wire.c',
  'wire.c',
)
