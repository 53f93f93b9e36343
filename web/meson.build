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
    'collapse-figure.js',
    'collapse.js',
    'controls.js',
    'csv.js',
    'curves.js',
    'data-columns.js',
    'data-points.js',
    'data-series.js',
    'data-source.js',
    'data.js',
    'disorder.js',
    'dom.js',
    'events.js',
    'exponents.js',
    'fit-panel.js',
    'form-inputs.js',
    'form-spec.js',
    'form-values.js',
    'form.js',
    'format.js',
    'job-plots.js',
    'job.js',
    'one-field.js',
    'overview.js',
    'paper.js',
    'phase.js',
    'phases.js',
    'plot.js',
    'quantity-panel.js',
    'resource-view.js',
    'rho-figure.js',
    'scaling.js',
    'scan.js',
    'slow-mode.js',
    'space-correlation.js',
    'spec-names.js',
    'spin-picture.js',
    'spins.js',
    'study.js',
    'submit.js',
    'symbols.js',
    'target.js',
    'warnings.js',
    'work-list.js',
  ],
  output: 'web_files.c',
  command: [embed, '@OUTPUT@', 'web_files', '@INPUT@'],
)
