measure_sources = files(
  'blocking.c',
  'census.c',
  'correlation.c',
  'hamiltonian.c',
  'layers.c',
  'layout.c',
  'magnetization.c',
  'moments.c',
  'observable.c',
  'plane_sums.c',
  'quantities.c',
  'random_bonds.c',
  'sample.c',
  'site_sums.c',
  'statistics.c',
  'sums.c',
  'thinned.c',
)

# engine/update/planes/meson.build builds these for each instruction set.
plane_count_source = files('plane_count.c')
layer_count_source = files('layer_count.c')
