square_sources = files('kernel.c', 'path.c', 'seams.c', 'square.c')

# The same sources make one kernel for each instruction set. kernel.c checks for these features.
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mbmi', '-mbmi2', '-mpopcnt']
  instruction_sets += {
    'avx2': avx2,
    'avx512': avx2 + [
      '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vbmi2', '-mavx512bitalg',
      '-mavx512vpopcntdq',
    ],
  }
endif

square_kernels = []
foreach name, flags : instruction_sets
  # Vectorising the label lookups would turn them into gathers, which are slower.
  foreach source, own_flags : {'bonds': [], 'census': [], 'flip': [], 'label': ['-fno-tree-vectorize']}
    square_kernels += static_library(
      name + '_' + source,
      source + '.c',
      c_args: flags + own_flags + ['-DKERNEL_ISA=' + name],
      include_directories: root,
    )
  endforeach
endforeach
