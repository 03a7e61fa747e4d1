keys_sources = files('actions.c', 'discarded.c', 'entry.c', 'gesture.c', 'keypad.c')
