cmocka = dependency('cmocka')

support = static_library('support', 'support/faulty_disk.c', dependencies: daemon)
unit_tests = run_command('sh', '-c', 'cd unit && ls */test_*.c', check: true).stdout().split()
foreach source : unit_tests
  name = source.split('.')[0]
  test(
    name,
    executable(name.split('/')[1], 'unit' / name + '.c', dependencies: [daemon, cmocka], link_with: support),
    timeout: 300,
  )
endforeach

foreach name : ['checkpoint', 'spec', 'table']
  executable(
    'fuzz_' + name,
    'fuzz' / name + '.c',
    get_option('fuzzers') ? [] : 'fuzz/replay.c',
    dependencies: daemon,
    link_args: get_option('fuzzers') ? '-fsanitize=fuzzer' : [],
  )
endforeach

# A kernel that this processor cannot run shows as a skipped test. qemu can stand in for AVX2.
fingerprints = executable('fingerprints', 'cross/fingerprints.c', dependencies: engine)
qemu = find_program('qemu-x86_64', required: false)
has_avx2 = run_command('grep', '-qw', 'avx2', '/proc/cpuinfo', check: false).returncode() == 0
if 'avx2' in instruction_sets and not has_avx2 and qemu.found()
  test('cross/fingerprints_avx2_in_qemu', qemu, args: ['-cpu', 'max', fingerprints, 'avx2'])
endif
foreach isa : instruction_sets.keys()
  test('cross/fingerprints_' + isa, fingerprints, args: isa)
endforeach

# The daemon with the fast path on the smallest lattices too, for tests/system/test_exact.py.
executable(
  'ashkind_all_fast',
  '../daemon/main.c',
  '../engine/update/chain.c',
  c_args: '-DFAST_SITES_PER_DIGIT=0',
  dependencies: api,
)

# The daemon with faults to order, for tests/system/test_crashes.py.
wrapped = []
foreach name : ['slice_run', 'results_analyse', 'study_create', 'plan_round']
  wrapped += '-Wl,--wrap=' + name
endforeach
executable(
  'ashkind_crashing',
  '../daemon/main.c',
  'support/crashing.c',
  link_args: wrapped,
  dependencies: api,
)

# The daemon without its table of known models, for the exam.
wrapped = []
foreach name : ['exact_of', 'system_critical_ratio', 'is_known_first_order', 'is_weakly_first_order', 'is_never_first_order']
  wrapped += '-Wl,--wrap=' + name
endforeach
executable('ashkind_blind', '../daemon/main.c', 'support/blind.c', link_args: wrapped, dependencies: api)

executable('bench_trips', 'bench/trips.c', dependencies: daemon)
executable('bench_kernel', 'bench/kernel.c', dependencies: daemon)
executable(
  'bench_baseline',
  'bench/baseline.c',
  c_args: cc.get_supported_arguments('-march=native', '-ffp-contract=fast', '-w'),
  dependencies: engine_libraries[0],
)
