/* The lines with which a watch tells how the work goes. They are whole lines without escape codes,
 * which a terminal shows at once and a log file keeps as they are. */
#pragma once

#include "api/request.h"

struct commentary {
    const struct request *request; /* borrowed; its resource is the one that is watched */
    struct buffer url;             /* of that resource */
    double started;

    /* What has been seen and told. */
    struct buffer last_line;
    double last_time, last_tenth, cpu_seconds;
    bool was_paused;
    size_t events; /* of the history */
};

/* `resource` is a document of describe_resource, here and below. */
void commentary_start(struct commentary *commentary, const struct request *request,
                      const cJSON *resource);
void commentary_release(struct commentary *commentary);

/* "0:01:19  ", the age of the watch. */
void commentary_start_line(const struct commentary *commentary, struct buffer *out);

/* Such a line, whose `text` may quote a user. */
void commentary_tell(const struct commentary *commentary, const char *lead, const char *text,
                     struct buffer *out);

/* "LEAD: curl OPTIONS'URLTAIL'" */
void commentary_advise(const struct commentary *commentary, const char *lead, const char *options,
                       const char *tail, struct buffer *out);

/* A target's new decisions, except its last word, which is among the results. A NULL `out` skips
 * them. */
void commentary_tell_rounds(struct commentary *commentary, struct buffer *out);

/* Adds a line if it is urgent or due: at each tenth of the work, whenever the watch has grown half
 * as old again, and after five minutes of silence. An hour thus takes some thirty lines. */
void commentary_tell_progress(struct commentary *commentary, cJSON *resource, bool is_urgent,
                              struct buffer *out);
