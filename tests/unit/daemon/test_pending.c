/* Which of Slurm's reasons for a pending job never clear by themselves. */
#include <string.h>

#include "daemon/slurm/diagnosis.h"
#include "engine/base/memory.h"
#include "tests/support/check.h"

TEST(a_rule_about_the_request_itself_blocks_and_names_its_remedy)
{
    static const struct {
        const char *reason;
        enum pending_kind kind;
        const char *remedy;
    } cases[] = {
        {"PartitionTimeLimit", PENDING_BLOCKED, "--slurm-minutes"},
        {"QOSMaxWallDurationPerJobLimit", PENDING_BLOCKED, "--slurm-minutes"},
        {"AssocMaxCpuMinutesPerJobLimit", PENDING_BLOCKED, "--slurm-minutes"},
        {"QOSMaxMemoryMinutesPerJob", PENDING_BLOCKED, "--slurm-minutes"},
        {"QOSMaxCpuPerJobLimit", PENDING_BLOCKED, "threads"},
        {"AssocMaxCpuPerNode", PENDING_BLOCKED, "threads"},
        {"AssocMaxMemPerJob", PENDING_BLOCKED, "memory"},
        {"QOSMaxMemoryPerNode", PENDING_BLOCKED, "memory"},
        {"MaxMemPerLimit", PENDING_BLOCKED, "memory"},
        {"QOSMaxGRESPerJob", PENDING_BLOCKED, "less"},
        {"AssocMaxBillingPerNode", PENDING_BLOCKED, "less"},
        {"QOSMinCpuNotSatisfied", PENDING_BLOCKED, "more"},
        {"PartitionConfig", PENDING_BLOCKED, "--slurm-partition"},
        {"PartitionNodeLimit", PENDING_BLOCKED, "--slurm-partition"},
        {"uid 7 not in group permitted to use this partition (p)", PENDING_BLOCKED, "user"},
        {"Job's account not permitted to use this partition (p)", PENDING_BLOCKED, "account"},
        {"Job's QOS not known, so it can't use this partition", PENDING_BLOCKED, "--qos"},
        {"InvalidAccount", PENDING_ABANDONED, "--slurm-account"},
        {"InvalidQOS", PENDING_ABANDONED, "--qos"},
        {"BadConstraints", PENDING_ABANDONED, "--slurm-option"},
        {"DependencyNeverSatisfied", PENDING_ABANDONED, "--dependency"},
        {"Reservation night was deleted", PENDING_ABANDONED, "--reservation"},
        {"ReservationInvalid", PENDING_ABANDONED, "--reservation"},
        {"JobHeldAdmin", PENDING_HELD, "release"},
        {"JobHeldUser", PENDING_HELD, "release"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const struct pending pending = diagnose_pending(cases[i].reason);
        assert_int_equal(pending.kind, cases[i].kind);
        assert_non_null(strstr(pending.remedy, cases[i].remedy));
    }
}

TEST(what_depends_on_other_jobs_or_on_time_is_an_ordinary_wait)
{
    static const char *const reasons[] = {"Priority",
                                          "Resources",
                                          "Dependency",
                                          "BeginTime",
                                          "Reservation",
                                          "Licenses",
                                          "PartitionDown",
                                          "PartitionInactive",
                                          "ReqNodeNotAvail, Reserved for maintenance",
                                          "JobArrayTaskLimit",
                                          "AssocMaxJobsLimit",
                                          "AssocGrpCPUMinutesLimit",
                                          "QOSGrpCpuLimit",
                                          "QOSMaxJobsPerUserLimit",
                                          "QOSMaxNodePerUserLimit",
                                          "QOSMaxMemoryPerUser",
                                          "MaxNodePerAccount",
                                          "MaxCpuRunMinsPerUser",
                                          "AReasonOfTheFuture"};
    for (size_t i = 0; i < LENGTH(reasons); i++)
        assert_int_equal(diagnose_pending(reasons[i]).kind, PENDING_ORDINARY);
}

RUN_TESTS(cmocka_unit_test(a_rule_about_the_request_itself_blocks_and_names_its_remedy),
          cmocka_unit_test(what_depends_on_other_jobs_or_on_time_is_an_ordinary_wait))
