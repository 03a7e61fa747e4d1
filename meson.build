project(
  'segpanel',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized', 'sysconfdir=/etc'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DSEGPANEL_VERSION="@0@"'.format(meson.project_version()),
  '-Wshadow',
  '-Wvla',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wstrict-prototypes',
  language: 'c',
)

threads = dependency('threads')
libm = cc.find_library('m')
gpiod = dependency('libgpiod', version: '>=1.6')
evdev = dependency('libevdev')
i2c = cc.find_library('i2c', has_headers: 'i2c/smbus.h')
utf8proc = dependency('libutf8proc')
jansson = dependency('jansson', version: '>=2.14')
mosquitto = dependency('libmosquitto', version: '>=2.0')
libsystemd = dependency('libsystemd')
lua = dependency('lua5.4', 'lua-5.4', 'lua', version: ['>=5.4', '<5.5'])
pcre2 = dependency('libpcre2-8')
cmocka = dependency('cmocka', required: get_option('tests'))

subdir('lib')
subdir('common')
subdir('daemon')
subdir('tools')
subdir('examples')
subdir('dashboard')
subdir('config')
subdir('systemd')
subdir('man')
install_subdir('blueprints', install_dir: get_option('datadir') / 'segpanel')
if cmocka.found()
  subdir('tests')
endif
