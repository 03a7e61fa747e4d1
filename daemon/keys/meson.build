keys_sources = files('actions.c', 'entry.c', 'gesture.c', 'keypad.c')
