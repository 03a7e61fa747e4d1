trial_sources = files('report.c', 'trial.c')
