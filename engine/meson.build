cc.has_header('Random123/philox.h', required: true)

subdir('model')
subdir('measure')
subdir('update')
subdir('analysis')

engine_libraries = [cc.find_library('m'), dependency('gsl'), dependency('threads')]
engine = declare_dependency(
  include_directories: root,
  dependencies: engine_libraries,
  link_with: static_library(
    'ashkin',
    files('base/abandon.c', 'base/errand.c', 'base/error.c', 'base/memory.c'),
    files('base/root.c', 'base/share.c'),
    model_sources,
    measure_sources,
    update_sources,
    analysis_sources,
    include_directories: root,
    dependencies: engine_libraries,
    link_whole: plane_kernels,
  ),
)
