api_libraries = [daemon, dependency('libmicrohttpd', version: '>= 0.9.71')]
api = declare_dependency(
  dependencies: api_libraries,
  link_with: static_library(
    'api',
    files(
      'exchange.c',
      'guard.c',
      'handlers/events.c',
      'handlers/files.c',
      'handlers/resources.c',
      'handlers/results.c',
      'handlers/series.c',
      'handlers/system.c',
      'handlers/user_data.c',
      'listener.c',
      'patience.c',
      'reply.c',
      'request.c',
      'router.c',
      'server.c',
    ),
    embedded_web,
    dependencies: api_libraries,
  ),
)
