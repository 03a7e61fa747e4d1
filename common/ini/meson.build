ini_sources = files(
  'document.c',
  'encoding.c',
  'file.c',
  'misplaced.c',
  'names.c',
  'quoting.c',
  'reader.c',
  'section.c',
  'spelling.c',
  'values.c',
)
