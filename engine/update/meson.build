subdir('planes')

update_sources = files(
  'algorithm.c',
  'chain.c',
  'direct.c',
  'embedding.c',
  'extras.c',
  'graph/census.c',
  'graph/network.c',
  'graph/path.c',
  'metropolis.c',
  'stream.c',
  'team.c',
  'wolff.c',
) + plane_sources
