subdir('table')

embed = find_program('embed.py')
embedded_schema = []
foreach symbol, inputs : {'migration_files': ['migrations/1.sql'], 'openapi_files': ['openapi.json']}
  embedded_schema += custom_target(
    input: inputs,
    output: symbol + '.c',
    command: [embed, '@OUTPUT@', symbol, '@INPUT@'],
  )
endforeach

schema_libraries = [engine, dependency('libcjson'), dependency('libzstd'), dependency('libxxhash')]
schema = declare_dependency(
  dependencies: schema_libraries,
  link_with: static_library(
    'schema',
    files(
      'binary/checkpoint.c',
      'binary/chunk.c',
      'binary/envelope.c',
      'binary/slice_record.c',
      'binary/spool_file.c',
      'buffer.c',
      'export/csv.c',
      'export/format.c',
      'export/label.c',
      'export/latex.c',
      'export/plain.c',
      'export/series_export.c',
      'json/parse.c',
      'json/read.c',
      'json/write.c',
      'report/common.c',
      'report/comparison.c',
      'report/fit_report.c',
      'report/job_results.c',
      'report/scaling.c',
      'report/scan_report.c',
      'report/study_results.c',
      'report/study_table.c',
      'resource.c',
      'spec/change.c',
      'spec/graph_spec.c',
      'spec/job_spec.c',
      'spec/model_spec.c',
      'spec/scan_spec.c',
      'spec/study_spec.c',
    ),
    table_sources,
    embedded_schema,
    dependencies: schema_libraries,
  ),
)
