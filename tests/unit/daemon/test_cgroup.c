/* Limits are found in made-up trees of both versions of control groups. */
#include <libgen.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/cgroup.h"
#include "daemon/files.h"
#include "engine/base/memory.h"
#include "tests/support/check.h"

/* `files` has a path and a text in turn, and ends with NULL. */
static void check_limits(const char *const *files, double memory, double cores)
{
    const char *scratch = getenv("TMPDIR");
    char *root = must(mkdtemp(path_printf("%s/ashkind-test-XXXXXX", scratch ? scratch : "/tmp")));
    for (; *files; files += 2) {
        char *path = path_printf("%s/%s", root, files[0]), *folder = path_printf("%s", path);
        struct buffer text = {0};
        struct error error;
        buffer_add(&text, files[1]);
        assert_ok(folder_create(dirname(folder), 0700, &error) && file_write(path, &text, &error),
                  error);
        buffer_release(&text);
        free(folder);
        free(path);
    }
    assert_true(cgroup_memory(root) == memory);
    assert_true(cgroup_cores(root) == cores);
    folder_remove(root);
    free(root);
}
#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

TEST(version_2_gives_the_tightest_of_a_group_and_its_parents)
{
    check_limits(FILES("proc/self/cgroup", "0::/a/b\n", "sys/fs/cgroup/a/memory.max", "5000\n",
                       "sys/fs/cgroup/a/b/memory.max", "max\n", "sys/fs/cgroup/a/cpu.max",
                       "max 100000\n", "sys/fs/cgroup/a/b/cpu.max", "150000 100000\n"),
                 5000, 1.5);
}

TEST(version_1_has_a_tree_for_each_controller)
{
    check_limits(
        FILES("proc/self/cgroup", "5:cpuset:/x\n4:memory:/slurm/job\n3:cpuacct,cpu:/c\n0::/\n",
              "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n",
              "sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "7000\n",
              "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us",
              "100000\n", "sys/fs/cgroup/cpu/c/cpu.cfs_quota_us", "150000\n",
              "sys/fs/cgroup/cpu/c/cpu.cfs_period_us", "50000\n"),
        7000, 3);
}

TEST(a_container_sees_its_own_group_at_the_top)
{
    check_limits(FILES("proc/self/cgroup", "4:memory:/docker/1f\n",
                       "sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"),
                 9000, INFINITY);
}

RUN_TESTS(cmocka_unit_test(version_2_gives_the_tightest_of_a_group_and_its_parents),
          cmocka_unit_test(version_1_has_a_tree_for_each_controller),
          cmocka_unit_test(a_container_sees_its_own_group_at_the_top))
