fs = import('fs')

chartjs = get_option('chartjs')
foreach name : ['chart.min.js', 'chart.umd.min.js', 'chart.umd.js', 'chart.js']
  if chartjs == '' and fs.is_file('/usr/share/javascript/chart.js' / name)
    chartjs = '/usr/share/javascript/chart.js' / name
  endif
endforeach
if chartjs == ''
  error('Chart.js 3 or later is missing. Install libjs-chart.js, or give its script as -Dchartjs=PATH.')
endif

embedded_web = custom_target(
  input: [
    configure_file(input: chartjs, output: 'chart.js', copy: true),
    'index.html',
    'icon.svg',
    'style.css',
    'ansatz.js',
    'api.js',
    'app.js',
    'collapse.js',
    'controls.js',
    'curves.js',
    'disorder.js',
    'dom.js',
    'events.js',
    'exponents.js',
    'fit-panel.js',
    'format.js',
    'job-plots.js',
    'job.js',
    'overview.js',
    'paper.js',
    'phase.js',
    'phases.js',
    'plot.js',
    'quantity-panel.js',
    'scan.js',
    'slow-mode.js',
    'space-correlation.js',
    'spin-picture.js',
    'spins.js',
    'study.js',
    'submit.js',
    'symbols.js',
    'target.js',
    'warnings.js',
  ],
  output: 'web_files.c',
  command: [embed, '@OUTPUT@', 'web_files', '@INPUT@'],
)
