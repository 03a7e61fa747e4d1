keys_sources = files('actions.c', 'bindings.c', 'discarded.c', 'entry.c', 'gesture.c', 'keypad.c')
