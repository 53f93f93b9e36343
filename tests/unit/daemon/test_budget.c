/* Tasks and requests share the memory in the order in which they came. */
#include <stdatomic.h>
#include <uv.h>

#include "daemon/budget.h"
#include "tests/support/check.h"

static bool at_once(void *context, bool on_tasks)
{
    if (context)
        *(bool *)context = on_tasks;
    return true;
}
static const struct wait_limit no_wait = {at_once, NULL};

/* A request on a thread of its own, which waits for as long as it takes. */
struct waiting {
    struct reservation reservation;
    uint64_t bytes;
    atomic_bool has_waited;
    uv_thread_t thread;
};

static bool never(void *context, bool on_tasks)
{
    (void)on_tasks;
    atomic_store(&((struct waiting *)context)->has_waited, true);
    return false;
}

static void wait_for_memory(void *argument)
{
    struct waiting *waiting = argument;
    reservation_raise(&waiting->reservation, waiting->bytes, (struct wait_limit){never, waiting});
}

static void start_waiting(struct waiting *waiting)
{
    assert_int_equal(uv_thread_create(&waiting->thread, wait_for_memory, waiting), 0);
    while (!atomic_load(&waiting->has_waited))
        uv_sleep(1);
}

static void finish_waiting(struct waiting *waiting)
{
    uv_thread_join(&waiting->thread);
    assert_int_equal(waiting->reservation.bytes, waiting->bytes);
    reservation_release(&waiting->reservation);
}

TEST(a_request_gets_no_more_than_the_budget_and_knows_what_it_waits_for)
{
    struct budget *budget = budget_create(100);
    struct reservation first = {.budget = budget}, second = {.budget = budget};
    bool on_tasks;
    assert_true(budget_reserve_task(budget, 1));
    assert_false(reservation_raise(&first, 500, (struct wait_limit){at_once, &on_tasks}));
    assert_true(on_tasks);
    budget_release_task(budget, 1);
    assert_true(reservation_raise(&first, 500, no_wait));
    assert_int_equal(budget_usage(budget).request_bytes, 100);
    assert_false(reservation_raise(&second, 1, (struct wait_limit){at_once, &on_tasks}));
    assert_false(on_tasks);
    reservation_release(&first);
    budget_destroy(budget);
}

TEST(later_requests_do_not_starve_a_task)
{
    struct budget *budget = budget_create(100);
    struct reservation early = {.budget = budget}, late = {.budget = budget};
    assert_true(reservation_raise(&early, 30, no_wait));
    assert_false(budget_reserve_task(budget, 80));
    assert_false(reservation_raise(&late, 30, no_wait));
    reservation_release(&early);
    assert_false(reservation_raise(&late, 30, no_wait));
    assert_true(budget_reserve_task(budget, 80));
    assert_true(reservation_raise(&late, 20, no_wait));
    reservation_release(&late);
    budget_destroy(budget);
}

TEST(later_tasks_do_not_starve_a_request)
{
    struct budget *budget = budget_create(100);
    struct waiting request = {.reservation.budget = budget, .bytes = 70};
    assert_true(budget_reserve_task(budget, 40));
    start_waiting(&request);
    assert_true(budget_usage(budget).tasks_must_yield);
    assert_false(budget_reserve_task(budget, 40));
    budget_release_task(budget, 40);
    assert_false(budget_reserve_task(budget, 40));
    finish_waiting(&request);
    assert_true(budget_reserve_task(budget, 40));
    budget_destroy(budget);
}

TEST(two_requests_that_grow_do_not_deadlock)
{
    struct budget *budget = budget_create(100);
    struct waiting first = {.reservation.budget = budget, .bytes = 80},
                   second = {.reservation.budget = budget};
    assert_true(reservation_raise(&first.reservation, 40, no_wait));
    assert_true(reservation_raise(&second.reservation, 40, no_wait));
    start_waiting(&first);
    assert_false(reservation_raise(&second.reservation, 80, (struct wait_limit){never, &second}));
    reservation_release(&second.reservation);
    finish_waiting(&first);
    budget_destroy(budget);
}

TEST(an_overdraft_never_waits_and_holds_up_the_others)
{
    struct budget *budget = budget_create(100);
    struct reservation urgent = {.budget = budget}, other = {.budget = budget};
    assert_true(budget_reserve_task(budget, 80));
    reservation_overdraw(&urgent, 50);
    assert_int_equal(budget_usage(budget).request_bytes, 50);
    assert_false(reservation_raise(&other, 10, no_wait));
    reservation_release(&urgent);
    assert_true(reservation_raise(&other, 10, no_wait));
    reservation_release(&other);
    budget_destroy(budget);
}

static int recalls[3];

static void count_recall(int borrower)
{
    recalls[borrower]++;
}

TEST(only_the_loans_that_are_in_the_way_are_recalled)
{
    struct budget *budget = budget_create(100);
    struct reservation analysis = {.budget = budget}, loans[3];
    assert_true(reservation_raise(&analysis, 40, no_wait));
    for (int i = 0; i < 3; i++) {
        loans[i] = (struct reservation){.budget = budget};
        assert_true(reservation_raise(&loans[i], 20, no_wait));
        reservation_lend(&loans[i], (struct loan_terms){i == 2 ? 1e9 : 0, count_recall, i});
    }
    assert_false(budget_reserve_task(budget, 40)); /* it fits once the analysis is over */
    assert_memory_equal(recalls, ((int[]){0, 0, 0}), sizeof recalls);
    for (int tick = 0; tick < 2; tick++)
        assert_false(budget_reserve_task(budget, 60));
    assert_memory_equal(recalls, ((int[]){0, 1, 0}), sizeof recalls);
    reservation_release(&loans[1]);
    reservation_release(&analysis);
    assert_true(budget_reserve_task(budget, 60));
    reservation_release(&loans[0]);
    reservation_release(&loans[2]);
    budget_destroy(budget);
}

RUN_TESTS(cmocka_unit_test(a_request_gets_no_more_than_the_budget_and_knows_what_it_waits_for),
          cmocka_unit_test(later_requests_do_not_starve_a_task),
          cmocka_unit_test(later_tasks_do_not_starve_a_request),
          cmocka_unit_test(two_requests_that_grow_do_not_deadlock),
          cmocka_unit_test(an_overdraft_never_waits_and_holds_up_the_others),
          cmocka_unit_test(only_the_loans_that_are_in_the_way_are_recalled))
