/* A few threads that work on one lattice in step. Between jobs they spin, since a job takes less
 * time than waking a thread would; a team therefore holds its cores until it is destroyed. */
#pragma once

#include <stddef.h>

struct team;

/* The caller is member 0. If threads cannot be had, it does their share too. */
struct team *team_create(size_t size);
void team_destroy(struct team *team);

/* Runs job(context, member) for every member, and returns when all are done. */
void team_run(struct team *team, void (*job)(void *context, size_t member), void *context);
