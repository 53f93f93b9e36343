/* A reply. The functions that fill one return true, so that a handler can end with them. */
#pragma once

#include "api/request.h"
#include "schema/export/format.h"

struct reply {
    unsigned status; /* 0 stands for 200 */
    struct MHD_Response *response;
    bool is_streamed; /* its length is not known */
};

/* A handler either fills the reply and returns true, or leaves it empty and sets the error. */
typedef bool handler(const struct request *request, struct reply *reply, struct error *error);

/* Takes the bytes over, and leaves the buffer empty. `media_type` is NULL for an empty body. */
bool reply_bytes(struct reply *reply, const char *media_type, struct buffer *bytes);

/* These two delete the document. If it is NULL they return false, for the error that made it so. */
bool reply_json(struct reply *reply, cJSON *document);
bool reply_formatted(struct reply *reply, const struct format *format, cJSON *document);

/* Likewise, for a document about the request's job or study. Text gets its caption. */
bool reply_about(const struct request *request, struct reply *reply, const struct format *format,
                 cJSON *document, struct error *error);

/* The format that ?format= asks for, or else the first; text with ?watch. NULL if it names none of
 * them. */
const struct format *reply_format(const struct request *request, const struct formats *formats,
                                  struct error *error);

/* A body that is made as it is sent. `next` appends a piece, or nothing at the end; if it fails,
 * the connection is cut, so that the client cannot take the part for the whole. */
struct source {
    bool (*next)(void *context, struct buffer *out, struct error *error);
    void (*release)(void *context);
    void *context;
};
bool reply_stream(struct reply *reply, const char *media_type, struct source source);

/* Takes the response over; it must not be NULL. */
bool reply_response(struct reply *reply, const char *media_type, struct MHD_Response *response);

/* Sets a header of a reply that has been filled. */
void reply_header(struct reply *reply, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* An RFC 9457 problem document, or a line for a request that wants text. A status of 0 follows from
 * the error's kind. */
void reply_problem(const struct request *request, struct reply *reply, unsigned status,
                   const struct error *error);
