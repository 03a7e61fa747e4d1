matrix_font = custom_target(
  output: 'matrix_font.c',
  command: [files('embed-font.sh'), find_program('pcf2bdf'), get_option('font'), '@OUTPUT@'],
)

text_sources = [matrix_font] + files(
  'face.c',
  'faces.c',
  'fold.c',
  'fourteen.c',
  'line.c',
  'matrix.c',
  'number.c',
  'render.c',
  'seven.c',
)
