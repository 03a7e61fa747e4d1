# Emulation slows a test some twenty times, so there the longest seeded ones make fewer rounds.
is_slowed = meson.is_cross_build()
rounds_argument = '-DPERCENT_OF_ROUNDS=' + (is_slowed ? '10' : '100')

# Each folder adds `name: executable` pairs.
unit_tests = {}
areas = ['chips', 'sim', 'text', 'config', 'value', 'panel', 'drawing', 'keys', 'hardware', 'mqtt', 'state', 'node']
if get_option('b_sanitize') == 'thread'
  areas = ['sim'] # the black-box tests cover the daemon's threads
endif
foreach area : areas
  subdir('unit' / area)
endforeach
foreach name, program : unit_tests
  test(name, program, protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 300)
endforeach

foreach name : ['fake_lookup', 'fake_clock', 'failing_open', 'newer_mosquitto', 'breaking_socket']
  shared_module(
    name.replace('_', '-'),
    'support/' + name + '.c',
    dependencies: [cc.find_library('dl', required: false), mosquitto.partial_dependency(compile_args: true)],
    override_options: 'b_sanitize=none',
  )
endforeach

subdir('abi')
subdir('bench')
subdir('vm')
subdir('witness')
if get_option('fuzzers')
  subdir('fuzz')
endif
