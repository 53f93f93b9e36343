# Under the prefix /usr, meson makes this /etc.
sysconfdir = get_option('prefix') / get_option('sysconfdir')

configure_file(
  input: 'systemd/ashkind.service.in',
  output: 'ashkind.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir'), 'sysconfdir': sysconfdir},
  install_dir: 'lib/systemd/system',
)
install_man('ashkind.1')
install_subdir('studies', install_dir: get_option('datadir') / 'ashkind')
install_subdir('../docs', install_dir: get_option('datadir') / 'doc/ashkind', strip_directory: true)

# Only an example, so that installing again never overwrites an operator's settings.
install_data('systemd/ashkind', install_dir: get_option('datadir') / 'ashkind/default')

# Only for packaging/build-archive. It does without the project's libraries, so that it can be static.
executable('launcher', 'archive/launcher.c', link_args: '-static', build_by_default: false)
