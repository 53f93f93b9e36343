subdir('planes')

update_sources = files(
  'algorithm.c',
  'chain.c',
  'direct.c',
  'embedding.c',
  'extras.c',
  'ghost.c',
  'graph/census.c',
  'graph/ghost.c',
  'graph/network.c',
  'graph/path.c',
  'heat_bath.c',
  'metropolis.c',
  'multicanonical/learning.c',
  'multicanonical/sweep.c',
  'multicanonical/weights.c',
  'stream.c',
  'team.c',
  'wolff.c',
) + plane_sources
