expression_sources = files(
  'compile.c',
  'decimal.c',
  'evaluate.c',
  'functions.c',
  'interpreter.c',
  'pattern.c',
  'template.c',
)
