project('cellproof', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 0.62',
  default_options: ['c_std=gnu11', 'warning_level=2', 'debug=true', 'optimization=3'])

compiler = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-DCELLPROOF_VERSION="@0@"'.format(meson.project_version()),
  # Samples are finite, so complex products need not check for infinities.
  compiler.get_supported_arguments('-fcx-limited-range', '-fno-math-errno'),
  language: 'c')
strict = ['-Wconversion', '-Wshadow', '-Wstrict-prototypes']

if get_option('fuzz')
  if compiler.get_id() != 'clang'
    error('libFuzzer comes with clang; set CC=clang, or use scripts/fuzz')
  endif
  sanitizers = ['-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=all']
  add_project_arguments(sanitizers, language: 'c')
  add_project_link_arguments(sanitizers, language: 'c')
endif

libraries = [
  compiler.find_library('m'),
  compiler.find_library('gsm'),
  compiler.find_library('liquid'),
  dependency('dl'),
  dependency('threads'),
]
foreach name : ['libosmocore', 'libosmogsm', 'libosmocoding', 'libevent_core', 'sqlite3',
                'yaml-0.1', 'lua5.4', 'jansson', 'libsystemd', 'opencore-amrnb']
  libraries += dependency(name, include_type: 'system')
endforeach

sources = []
generated = []
subdir('util')
subdir('phy')
subdir('l2')
subdir('l3')
subdir('config')
subdir('mobile')
subdir('daemon')

core = declare_dependency(
  link_with: static_library('cellproof', sources, generated,
    c_args: strict, include_directories: 'daemon/output', dependencies: libraries),
  include_directories: '.',
  dependencies: libraries)

cellproof = executable('cellproof', 'daemon/main.c', c_args: strict, dependencies: core,
  install: true)

# UHD runs in a process of its own for each radio.
usrp = executable('cellproof-usrp', 'phy/radio/usrp/device.c', 'phy/radio/usrp/device_streams.c',
  'phy/radio/usrp/driver.c', 'phy/radio/usrp/pump.c', c_args: strict,
  dependencies: [core, compiler.find_library('uhd')],
  install: true, install_dir: 'lib' / 'cellproof')

# The program looks for its scripts beside itself, so edits to them need no rebuild.
run_command('ln', '-sfn', meson.current_source_dir() / 'scripts',
  meson.current_build_dir() / 'scripts', check: true)
foreach folder : ['cases', 'lib', 'network']
  install_subdir('scripts' / folder, install_dir: get_option('datadir') / 'cellproof' / 'scripts')
endforeach

manual = get_option('datadir') / 'doc' / 'cellproof'
install_data('README.md', install_dir: manual)
install_subdir('docs', install_dir: manual, exclude_files: 'cellproof.1')
install_subdir('config' / 'examples', install_dir: manual / 'config')
install_man('docs' / 'cellproof.1')
subdir('config' / 'system')

if get_option('tests')
  subdir('tests')
endif
if get_option('tests') or get_option('fuzz')
  subdir('tests/fuzz')
endif
