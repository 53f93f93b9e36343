plane_sources = files('census.c', 'clusters.c', 'kernel.c', 'path.c')

# The same sources make one kernel for each instruction set. kernel.c checks for these features.
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mbmi', '-mbmi2', '-mpopcnt']
  instruction_sets += {
    'avx2': avx2,
    'avx512': avx2 + [
      '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vbmi', '-mavx512vbmi2',
      '-mavx512bitalg', '-mavx512vpopcntdq',
    ],
  }
endif

# Vectorising the label lookups would turn them into gathers, which are slower.
passes = {
  'bonds': [files('bonds.c'), []],
  'label': [files('label.c'), ['-fno-tree-vectorize']],
  'seams': [files('seams.c'), ['-fno-tree-vectorize']],
  'ghost': [files('ghost.c'), []],
  'flip': [files('flip.c'), []],
  'sizes': [files('sizes.c'), []],
  'layers': [layer_count_source, []],
  'count': [plane_count_source, []],
}
plane_kernels = []
foreach isa, flags : instruction_sets
  foreach name, pass : passes
    plane_kernels += static_library(
      isa + '_' + name,
      pass[0],
      c_args: flags + pass[1] + ['-DKERNEL_ISA=' + isa],
      include_directories: root,
    )
  endforeach
endforeach
