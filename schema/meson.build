subdir('spec')
subdir('table')

embed = find_program('embed.py')
openapi = custom_target(
  output: 'openapi.json',
  depfile: 'openapi.d',
  command: [find_program('openapi/merge.py'), '@OUTPUT@', '@DEPFILE@'],
)
migrations = ['migrations/1.sql', 'migrations/2.sql', 'migrations/3.sql']
embedded_schema = []
foreach symbol, inputs : {'migration_files': migrations, 'openapi_files': openapi}
  embedded_schema += custom_target(
    input: inputs,
    output: symbol + '.c',
    command: [embed, '@OUTPUT@', symbol, '@INPUT@'],
  )
endforeach

schema_libraries = [engine, dependency('libcjson'), dependency('libzstd'), dependency('libxxhash')] + table_libraries
schema = declare_dependency(
  dependencies: schema_libraries,
  link_with: static_library(
    'schema',
    files(
      'binary/cached.c',
      'binary/checkpoint.c',
      'binary/chunk.c',
      'binary/envelope.c',
      'binary/realization_record.c',
      'binary/slice_record.c',
      'binary/snapshots.c',
      'binary/spool_file.c',
      'buffer.c',
      'export/collapse_export.c',
      'export/correlation_export.c',
      'export/csv.c',
      'export/csv_cells.c',
      'export/format.c',
      'export/label.c',
      'export/latex.c',
      'export/npy.c',
      'export/plain/analyses.c',
      'export/plain/caption.c',
      'export/plain/distinct.c',
      'export/plain/job_results.c',
      'export/plain/layout.c',
      'export/plain/queue.c',
      'export/plain/scan_results.c',
      'export/plain/study_results.c',
      'export/plain/wording.c',
      'export/samples_export.c',
      'export/series_export.c',
      'export/snapshot_export.c',
      'export/study_export.c',
      'export/target_export.c',
      'export/utf8.c',
      'json/parse.c',
      'json/read.c',
      'json/write.c',
      'report/catalogue_report.c',
      'report/collapse_report.c',
      'report/column_report.c',
      'report/common.c',
      'report/correlation_report.c',
      'report/exponent_report.c',
      'report/fit_report.c',
      'report/job_results.c',
      'report/phase_diagram.c',
      'report/phases_report.c',
      'report/scan_report.c',
      'report/spins_report.c',
      'report/study_results.c',
      'report/variational_report.c',
      'report/target_report.c',
      'resource.c',
    ),
    spec_sources,
    table_sources,
    embedded_schema,
    dependencies: schema_libraries,
  ),
)
