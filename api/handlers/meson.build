handler_sources = files(
  'collapses.c',
  'configurations.c',
  'events.c',
  'files.c',
  'resources.c',
  'results.c',
  'series.c',
  'system.c',
  'table_request.c',
  'user_data.c',
  'waiting.c',
  'watch.c',
)
