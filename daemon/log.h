/* One line on stderr, with the time. Any thread may call it. */
#pragma once

void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
