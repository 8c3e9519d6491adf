#include "report/tests.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"

size_t tests_begin(List *tests, const char *name, Nanos now) {
    TestResult *test = memory_new(sizeof *test);
    *test = (TestResult){.name = memory_copy_string(name), .began = now, .ended = now};
    list_add(tests, test);
    return tests->count - 1;
}

void tests_end(List *tests, size_t place, const char *failure, Nanos now) {
    TestResult *test = tests->items[place];
    test->state = failure ? TEST_FAILED : TEST_PASSED;
    test->message = failure ? memory_copy_string(failure) : NULL;
    test->ended = now;
    if (failure)
        log_line("FAIL %s: %s", test->name, failure);
    else
        log_line("PASS %s", test->name);
}

size_t tests_count(const List *tests, TestState state) {
    size_t count = 0;
    for (size_t i = 0; i < tests->count; i++)
        count += ((TestResult *)tests->items[i])->state == state;
    return count;
}

static void release_test(void *item) {
    TestResult *test = item;
    free(test->name);
    free(test->message);
    free(test);
}

void tests_clear(List *tests) {
    list_clear(tests, release_test);
}
