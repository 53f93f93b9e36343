# Each step uses only those before it.
analysis_sources = []
subdir('statistics')
subdir('job')
subdir('study')
subdir('plan')
