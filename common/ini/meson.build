ini_sources = files(
  'document.c',
  'encoding.c',
  'file.c',
  'names.c',
  'quoting.c',
  'reader.c',
  'section.c',
  'spelling.c',
  'values.c',
)
