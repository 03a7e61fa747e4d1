expression_sources = files(
  'advice.c',
  'compile.c',
  'decimal.c',
  'evaluate.c',
  'functions.c',
  'interpreter.c',
  'pattern.c',
  'template.c',
)
