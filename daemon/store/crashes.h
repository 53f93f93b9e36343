/* The count of crashes in each piece of work, which keeps one fault from ending the daemon for
 * ever. Only crashes of the running release count, and resuming a job or a study forgets them. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

enum { MOST_CRASHES = 3 };

enum work { WORK_SLICE, WORK_ANALYSIS, WORK_PLANNING, WORK_COUNT };

struct crash {
    char release[16];
    int64_t run; /* tells the process that died from any other */
    struct resource resource;
    enum work work;
    uint32_t replica; /* of a slice */
    int signal;
};

/* Counts a crash, once however often it is given, and logs it. Two crashes are in the same piece of
 * work unless a slice of that replica or a plan of that target was saved between them. At
 * MOST_CRASHES the job fails, or each job of the study does. */
bool store_count_crash(struct store *store, const struct crash *crash, struct error *error);

/* Fails with ERROR_DAMAGED and the reason if the resource's analysis has crashed that often, or
 * that of a study's jobs more often in all. */
bool store_allows_analysis(struct store *store, struct resource resource, struct error *error);
