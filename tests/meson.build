cmocka = dependency('cmocka')
subdir('virtual_usrp')

# Every *_test.c is a cmocka program, and every *_test.sh a test of the program itself.
find_tests = ['sh', '-c', 'cd "$0" && find * -name "*_test.$1" | sed "s/_test.$1$//" | sort',
  meson.current_source_dir()]

foreach name : run_command(find_tests, 'c', check: true).stdout().split()
  test(name, find_program('run_unit.sh'),
    args: executable(name.underscorify(), name + '_test.c', dependencies: [core, cmocka],
      c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())),
    protocol: 'tap', suite: 'unit', timeout: 300)
endforeach

# These keep to the wall clock, so they have the machine to themselves.
real_time = ['daemon/doctor', 'daemon/usrp', 'daemon/usrp_devices', 'daemon/usrp_example',
  'daemon/usrp_levels', 'daemon/usrp_tuning', 'daemon/usrp_umts', 'interop/osmocom_bb']
with_program = {'CELLPROOF': cellproof.full_path()}
foreach name : run_command(find_tests, 'sh', check: true).stdout().split()
  suite = name.startswith('sweep/') ? 'sweep' : 'program'
  suite = name in real_time ? 'real-time' : suite
  suite = name == 'daemon/usrp_example' ? [suite, 'long'] : suite
  test(name, find_program(name + '_test.sh'), env: with_program,
    depends: [cellproof, usrp, virtual_usrp], protocol: 'tap', suite: suite, timeout: 1500,
    is_parallel: name not in real_time)
endforeach

test('daemon/usrp, briefly', find_program('daemon/usrp_test.sh'), args: 'a_link_outlives',
  env: with_program, depends: [cellproof, usrp, virtual_usrp], protocol: 'tap', suite: 'brief',
  timeout: 300, is_parallel: false)

foreach shard, suite : {'1/2': 'whole-sweep', '2/2': 'whole-sweep',
                       '3/16': 'sweep-sample', '12/16': 'sweep-sample'}
  test('sweep ' + shard, find_program('sweep/sweep.lua'), args: ['--shard', shard, 'all'],
    env: with_program, depends: cellproof, protocol: 'tap', suite: suite, timeout: 3000,
    priority: 1)
endforeach

test('sweep with habits', find_program('sweep/sweep.lua'),
  args: ['--habit', 'all', '--shard', '7/32', 'all'],
  env: with_program, depends: cellproof, protocol: 'tap', suite: 'sweep', timeout: 3000)
