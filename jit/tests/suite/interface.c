/* The C interface under use and misuse. It is linked with two programs, `first` and `second`. */
#undef NDEBUG
#include <assert.h>
#include <pthread.h>
#include <string.h>

#include "tllp.h"

extern const tllp_linked_program first, second;

static tllp_machine *loaded(const tllp_linked_program *program) {
    tllp_machine *m = tllp_new(32 << 20);
    assert(tllp_load(m, program) == TLLP_OK);
    return m;
}

static tllp_status ask(tllp_machine *m, const char *goal) {
    tllp_status status = tllp_query(m, goal);
    return status == TLLP_OK ? tllp_next(m) : status;
}

static bool shows(tllp_machine *m, tllp_term term, const char *text) {
    return strcmp(tllp_text(m, term), text) == 0;
}

static void terms(tllp_machine *m) {
    int64_t integer = 0;
    double real = 0;
    assert(ask(m, "B is 2^64, R is 1 rdiv 3, X = f(_, 'é a', B, R, 2.5, [-9223372036854775808])") == TLLP_OK);
    tllp_term x = tllp_variable(m, "X");
    tllp_kind kinds[] = {TLLP_VARIABLE, TLLP_ATOM, TLLP_INTEGER, TLLP_RATIONAL, TLLP_FLOAT, TLLP_COMPOUND, TLLP_NONE};
    for (size_t i = 0; i <= tllp_arity(m, x); i++) {
        assert(tllp_kind_of(m, tllp_argument(m, x, i)) == kinds[i]);
    }
    assert(strcmp(tllp_name(m, tllp_argument(m, x, 1)), "é a") == 0);
    assert(!tllp_integer(m, tllp_argument(m, x, 2), &integer));
    assert(shows(m, tllp_argument(m, x, 2), "18446744073709551616"));
    assert(tllp_float(m, tllp_argument(m, x, 4), &real) && real == 2.5);
    assert(!tllp_float(m, tllp_argument(m, x, 4), NULL));
    assert(tllp_integer(m, tllp_argument(m, tllp_argument(m, x, 5), 0), &integer) && integer == INT64_MIN);
    assert(tllp_variable(m, "Y") == 0 && tllp_variable(m, NULL) == 0);
    assert(tllp_next(m) == TLLP_NO && tllp_next(m) == TLLP_NO);
    assert(tllp_variable(m, "X") != x && tllp_kind_of(m, x) == TLLP_NONE && !tllp_text(m, x));
}

static void errors(tllp_machine *m) {
    assert(ask(m, "f(") == TLLP_ERROR && strstr(tllp_error(m), "<goal>") && !tllp_exception(m));
    assert(tllp_next(m) == TLLP_ERROR && strstr(tllp_error(m), "no query"));
    assert(ask(m, NULL) == TLLP_ERROR && ask(m, "\xff") == TLLP_ERROR);
    assert(ask(m, "throw(ball(1))") == TLLP_ERROR && shows(m, tllp_exception(m), "ball(1)"));
    assert(ask(m, "count(x, _)") == TLLP_ERROR && strstr(tllp_error(m), "first.pl:2"));
    assert(ask(m, "grow([])") == TLLP_ERROR && strstr(tllp_text(m, tllp_exception(m)), "resource_error"));
    assert(ask(m, "halt(7)") == TLLP_HALT && shows(m, tllp_exception(m), "7"));
    assert(tllp_load(m, &second) == TLLP_ERROR && strstr(tllp_error(m), "new"));
    assert(tllp_load(m, NULL) == TLLP_ERROR);
    assert(ask(m, "name_of(X)") == TLLP_OK && shows(m, tllp_variable(m, "X"), "first"));
    assert(*tllp_error(m) == 0);
    assert(ask(NULL, "true") == TLLP_ERROR && *tllp_error(NULL) && !tllp_name(NULL, 1));
    assert(!tllp_new(SIZE_MAX));
    tllp_free(NULL);
}

static void *work(void *program) {
    tllp_machine *m = loaded(program);
    assert(ask(m, "count(300000, L), length(L, N), name_of(X)") == TLLP_OK);
    assert(shows(m, tllp_variable(m, "N"), "300000"));
    assert(shows(m, tllp_variable(m, "X"), program == &first ? "first" : "second"));
    tllp_free(m);
    return NULL;
}

int main(void) {
    tllp_machine *m = loaded(&first);
    terms(m);
    errors(m);
    tllp_free(m);
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        assert(pthread_create(&threads[i], NULL, work, (void *)(i % 2 ? &first : &second)) == 0);
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
    }
    return 0;
}
