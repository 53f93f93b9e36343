model_sources = files(
  'disorder.c',
  'exact.c',
  'external.c',
  'first_order.c',
  'geometry.c',
  'grid.c',
  'lattice.c',
  'model.c',
  'spin_planes.c',
  'system.c',
)
