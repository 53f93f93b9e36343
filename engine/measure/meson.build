measure_sources = files(
  'hamiltonian.c',
  'layout.c',
  'moments.c',
  'observable.c',
  'plane_sums.c',
  'sample.c',
  'site_sums.c',
  'statistics.c',
  'sums.c',
)

# engine/update/planes/meson.build builds this for each instruction set.
plane_count_source = files('plane_count.c')
