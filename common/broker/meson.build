broker_sources = files('credentials.c', 'login.c', 'login_failure.c', 'password.c', 'settings.c')
