foreach name : ['faces', 'font_picture', 'glyphs', 'numbers', 'properties']
  unit_tests += {
    'text-' + name: executable(
      'test-text-' + name,
      'test_@0@.c'.format(name),
      'picture.c',
      c_args: '-DFONT_PICTURE="@0@"'.format(meson.project_source_root() / 'docs/pictures/font.svg'),
      dependencies: [cmocka, segpanel_internals_dep],
    ),
  }
endforeach

picture_dep = declare_dependency(sources: 'picture.c', include_directories: '.')
