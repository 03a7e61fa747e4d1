executable('keys', 'keys.c', dependencies: segpanel_dep)
executable('chain', 'chain.c', dependencies: segpanel_dep)
