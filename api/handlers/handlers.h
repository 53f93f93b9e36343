/* The handlers, by file. */
#pragma once

#include "api/reply.h"
#include "engine/analysis/ansatz.h"

/* resources.c: jobs and studies alike */
handler handle_submit, handle_list, handle_read, handle_change, handle_delete, handle_action,
    handle_history;

/* Holds the request for ?wait= seconds, or until its resource has ended. */
bool wait_for_end(const struct request *request, struct error *error);

/* results.c */
handler handle_results, handle_autocorrelation, handle_spins, handle_study_fits;

/* series.c */
handler handle_series;

/* user_data.c */
handler handle_fits, handle_analyses;

/* From ?ansatz= and the constants that it needs. */
bool requested_ansatz(const struct request *request, struct ansatz *out, struct error *error);

/* events.c */
handler handle_events;

/* system.c */
handler handle_status, handle_metrics, handle_backup, handle_health;

/* files.c */
handler handle_openapi, handle_web;
