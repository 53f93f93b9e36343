/* A SQLite VFS on which the power can fail, or the disk fill up. It becomes the default.
 *
 * It passes every call on, and keeps what each file held at its last sync. For one thread. */
#pragma once

#include <stdbool.h>

void faulty_disk_install(void);

/* After so many more writes and syncs, every one fails with this SQLite code. */
void faulty_disk_fail_after(long operations, int code);
bool faulty_disk_has_failed(void);
void faulty_disk_recover(void);

/* Call once the files are closed. Each loses what was not synced, except for a random share, in
 * percent, of its sectors. */
void faulty_disk_lose_power(unsigned seed, unsigned surviving_percent);
