lib_public = include_directories('include')
lib_private = include_directories('.', 'include')

subdir('text')
subdir('bus')
subdir('chips')
if get_option('simulator')
  subdir('sim')
else
  sim_sources = files('no_simulator.c')
endif

lib_dependencies = [threads, evdev, gpiod, i2c, utf8proc]
lib_objects = static_library(
  'segpanel-objects',
  files('board.c', 'config.c', 'config_plain.c', 'error.c', 'key_line.c') + text_sources + bus_sources + chip_sources + sim_sources,
  include_directories: lib_private,
  dependencies: lib_dependencies,
)

libsegpanel = shared_library(
  'segpanel',
  link_whole: lib_objects,
  dependencies: lib_dependencies,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'libsegpanel.map',
  link_depends: 'libsegpanel.map',
  version: '0.2.0',
  install: true,
)
install_headers('include/segpanel.h')
import('pkgconfig').generate(
  name: 'segpanel',
  description: 'Drivers for LED and keypad chips on I2C, SPI and GPIO',
  libraries: ['-L${libdir}', '-lsegpanel'],
)

segpanel_dep = declare_dependency(link_with: libsegpanel, include_directories: lib_public)

# The library with its private headers, for tests.
segpanel_internals_dep = declare_dependency(
  link_with: lib_objects,
  include_directories: lib_private,
  dependencies: lib_dependencies,
)

# Text layout has no stable interface, so the daemon links its own copy.
text_dep = declare_dependency(
  link_with: static_library(
    'segpanel-text',
    text_sources,
    include_directories: lib_private,
    dependencies: utf8proc,
  ),
  include_directories: lib_private,
  dependencies: utf8proc,
)
