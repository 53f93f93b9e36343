/* Jobs, studies and the service as text. The documents are those of schema/resource.h, in which
 * each job and study also has a member "caption" (see caption.h). A study and the service have some
 * of their jobs as "items", and the number of the others as "more". */
#pragma once

#include "schema/resource.h"

void plain_resource(const cJSON *resource, struct buffer *out);

/* A page of jobs or of studies, whose "kind" is in the plural. */
void plain_list(const cJSON *page, struct buffer *out);
void plain_history(const cJSON *history, struct buffer *out);
void plain_service(const cJSON *service, struct buffer *out);

/* "running, 42% done, about 35 s left", without the end of the line. It needs no caption. */
void plain_progress(const cJSON *resource, struct buffer *out);

/* The lines of a heading that say how its target stands, if it has one. */
void plain_target(const cJSON *resource, struct buffer *out);

bool plain_is_in(const cJSON *resource, enum state state);
bool plain_has_ended(const cJSON *resource);
