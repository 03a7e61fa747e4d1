broker_sources = files('login.c', 'login_failure.c', 'session.c', 'settings.c')
