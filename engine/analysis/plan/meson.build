analysis_sources += files(
  'allocation.c',
  'cost.c',
  'couplings.c',
  'draft.c',
  'goal.c',
  'next_round.c',
  'precision.c',
  'projection.c',
  'trust.c',
  'wording.c',
)
