project(
  'ashkind',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DASHKIND_VERSION="@0@"'.format(meson.project_version()),
  # A fused multiply-add rounds differently, and results must not depend on the processor.
  '-ffp-contract=off',
  cc.get_supported_arguments(
    '-Wconversion', '-Wformat=2', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes',
    '-Wvla', '-Wno-overlength-strings',
  ),
  language: 'c',
)
root = include_directories('.')

subdir('engine')
subdir('schema')
subdir('daemon')
subdir('web')
subdir('api')

ashkind = executable('ashkind', 'daemon/main.c', dependencies: api, install: true)

subdir('packaging')

if get_option('tests')
  subdir('tests')
endif
