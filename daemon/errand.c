#include "daemon/errand.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "daemon/files.h"
#include "engine/base/memory.h"

/* The handler needs a stack of its own, since the fault may be that the thread's has run out. */
enum { SIGNAL_STACK_BYTES = 64 << 10 };

static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS};

/* These are set before the handler is, and never change. */
static struct sigaction former_actions[LENGTH(faults)];
static int crash_file = -1;
static struct crash this_run = {.release = ASHKIND_VERSION};

static void on_fault(int number, siginfo_t *info, void *context)
{
    (void)context;
    const struct errand *errand = current_errand;
    const bool is_from_kernel = info->si_code > 0;
    if (errand && (is_from_kernel || info->si_pid == getpid())) {
        struct crash crash = this_run;
        crash.resource = errand->resource;
        crash.work = errand->work;
        crash.replica = errand->replica;
        crash.signal = number;
        (void)!write(crash_file, &crash, sizeof crash);
    }
    /* The process then dies as it would have, with a core dump or a sanitizer's report. A bad
     * access is simply made again on return, so that those see its address. */
    for (size_t i = 0; i < LENGTH(faults); i++)
        if (faults[i] == number)
            sigaction(number, &former_actions[i], NULL);
    if (!is_from_kernel || number == SIGTRAP || number == SIGSYS)
        raise(number);
}

/* The file holds plain structs, so only the release that wrote them reads them. */
static bool is_ours(const struct crash *crash)
{
    return memcmp(crash->release, this_run.release, sizeof crash->release) == 0 &&
           (unsigned)crash->work < WORK_COUNT && (unsigned)crash->resource.kind <= KIND_STUDY;
}

/* While the disk takes no writes, the file keeps its crashes for the next start. */
static void count_crashes(struct store *store)
{
    struct crash crash;
    struct error error;
    bool counted = true;
    while (counted && read(crash_file, &crash, sizeof crash) == sizeof crash)
        counted = !is_ours(&crash) || store_count_crash(store, &crash, &error);
    if (counted)
        (void)!ftruncate(crash_file, 0);
}

bool errands_watch(struct store *store, const char *folder, struct error *error)
{
    char *path = path_printf("%s/crashes", folder);
    crash_file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    if (crash_file < 0)
        error_set(error, ERROR_STORAGE, NULL, "cannot open %s: %s", path, strerror(errno));
    free(path);
    if (crash_file < 0)
        return false;
    count_crashes(store);
    if (uv_random(NULL, NULL, &this_run.run, sizeof this_run.run, 0, NULL) != 0)
        abort();
    const struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < LENGTH(faults); i++)
        sigaction(faults[i], &action, &former_actions[i]);
    return true;
}

void errand_begin(struct errand *errand, enum work work, struct resource resource)
{
    *errand = (struct errand){resource, work, .outer = current_errand};
    stack_t stack;
    if (!errand->outer && sigaltstack(NULL, &stack) == 0 && stack.ss_flags & SS_DISABLE) {
        errand->signal_stack = must(malloc(SIGNAL_STACK_BYTES));
        sigaltstack(&(stack_t){.ss_sp = errand->signal_stack, .ss_size = SIGNAL_STACK_BYTES}, NULL);
    }
    current_errand = errand;
}

void errand_end(struct errand *errand)
{
    current_errand = errand->outer;
    if (errand->signal_stack)
        sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(errand->signal_stack);
}

bool errand_begin_analysis(struct errand *errand, struct store *store, struct resource resource,
                           struct error *error)
{
    errand_begin(errand, WORK_ANALYSIS, resource);
    return store_allows_analysis(store, resource, error);
}
