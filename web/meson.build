embedded_web = custom_target(
  input: ['index.html'],
  output: 'web_files.c',
  command: [embed, '@OUTPUT@', 'web_files', '@INPUT@'],
)
