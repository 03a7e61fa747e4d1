fuzzers = []
foreach target : ['command', 'config', 'expression', 'follow', 'state', 'text']
  fuzzers += executable(target, target + '.c', dependencies: core_dep, link_args: '-fsanitize=fuzzer')
endforeach
alias_target('fuzzers', fuzzers)
