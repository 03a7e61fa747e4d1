doctor_sources = files('broker_checks.c', 'chip_checks.c', 'doctor.c', 'findings.c', 'key_checks.c', 'plain_checks.c')
