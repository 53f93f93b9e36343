spec_sources = files(
  'change.c',
  'geometry_spec.c',
  'graph_spec.c',
  'job_spec.c',
  'measure_spec.c',
  'model_spec.c',
  'scan_spec.c',
  'spec_warnings.c',
  'study_spec.c',
)
