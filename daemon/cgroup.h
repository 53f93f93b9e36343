/* The limits that Linux's control groups, of version 1 or 2, put on this process. Each is the
 * tightest of its own group and those above it, and INFINITY if there is none. `root` is the folder
 * that holds proc/ and sys/, which is "" except in tests. */
#pragma once

/* In bytes. */
double cgroup_memory(const char *root);

/* CPU time for each unit of real time, which need not be a whole number. */
double cgroup_cores(const char *root);
