/* Which endings of an attempt on Slurm count against its job. */
#include "daemon/slurm/diagnosis.h"
#include "engine/base/memory.h"
#include "tests/support/check.h"

#define STARTED "ashkind 1.0.0, avx2 kernel: replica 0 from sweep 0 "

TEST(only_a_known_fault_of_the_job_counts)
{
    static const struct {
        const char *state, *log;
        bool own;
    } endings[] = {
        {"FAILED", STARTED "ashkind: the checkpoint's summary is damaged", true},
        {NULL, STARTED "ashkind: the checkpoint's summary is damaged", true},
        {"OUT_OF_MEMORY", STARTED, true},
        {"TIMEOUT", STARTED, true},
        {"PREEMPTED", STARTED, false},
        {"NODE_FAIL", STARTED, false},
        {"CANCELLED", "", false},
        {"COMPLETED", STARTED "saved up to sweep 0", false},
        {"A_STATE_OF_THE_FUTURE", STARTED, false},
        {NULL, STARTED, false},
        {"FAILED", NULL, false},
        {"FAILED", STARTED "ashkind: cannot write /spool/slice-0: Disk quota exceeded", false},
        {"FAILED", "ashkind: /lib/libc.so.6: version `GLIBC_2.34' not found", false},
        {"FAILED", STARTED "*** JOB 7 ON n1 CANCELLED AT 12:00:00 DUE TO PREEMPTION ***", false},
    };
    for (size_t i = 0; i < LENGTH(endings); i++)
        assert_int_equal(diagnose_own_fault(endings[i].state, endings[i].log), endings[i].own);
}

RUN_TESTS(cmocka_unit_test(only_a_known_fault_of_the_job_counts))
