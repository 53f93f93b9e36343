cmocka = dependency('cmocka')

support = static_library('support', 'support/faulty_disk.c', dependencies: daemon)
foreach name : [
  'daemon/test_slice',
  'daemon/test_store',
  'engine/test_analysis',
  'engine/test_kernel',
  'engine/test_model',
  'schema/test_records',
  'schema/test_table_fit',
  'schema/test_table_number',
  'schema/test_table_series',
]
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

test('cross/fingerprints', executable('fingerprints', 'cross/fingerprints.c', dependencies: engine))

executable('bench_kernel', 'bench/kernel.c', dependencies: daemon)
executable(
  'bench_baseline',
  'bench/baseline.c',
  c_args: cc.get_supported_arguments('-march=native', '-ffp-contract=fast', '-w'),
  dependencies: engine_libraries[0],
)
