square_sources = files('kernel.c', 'path.c', 'square.c')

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
  square_kernels += static_library(
    'kernel_' + name,
    files('bonds.c', 'census.c', 'flip.c', 'label.c'),
    c_args: flags + ['-DKERNEL_ISA=' + name],
    include_directories: root,
  )
endforeach
