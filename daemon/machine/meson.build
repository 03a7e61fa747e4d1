machine_sources = files('address.c', 'file_reader.c', 'machine.c', 'sample.c')
