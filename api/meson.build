subdir('handlers')

api_libraries = [daemon, dependency('libmicrohttpd', version: '>= 0.9.71')]
api = declare_dependency(
  dependencies: api_libraries,
  link_with: static_library(
    'api',
    files(
      'deadlines.c',
      'departure.c',
      'exchange.c',
      'footprint.c',
      'guard.c',
      'listener.c',
      'reply.c',
      'request.c',
      'router.c',
      'server.c',
    ),
    handler_sources,
    embedded_web,
    dependencies: api_libraries,
  ),
)
