/* Calls routes.tllp from C.
 *
 *     tllp-jit runtime .
 *     tllp-jit build routes.tllp --emit obj -o routes.o
 *     cc host.c routes.o libtllp.a -lm -o host
 */
#include <inttypes.h>
#include <stdio.h>

#include "tllp.h"

static void print_places(tllp_machine *m, tllp_term list) {
    for (; tllp_arity(m, list) == 2; list = tllp_argument(m, list, 1)) {
        printf("%s ", tllp_name(m, tllp_argument(m, list, 0)));
    }
}

/* Prints the first few tours, and says whether all went well. */
static bool print_tours(tllp_machine *m, const char *goal, int limit) {
    tllp_status status = tllp_query(m, goal);
    while (status == TLLP_OK && limit-- > 0 && (status = tllp_next(m)) == TLLP_OK) {
        int64_t toll;
        print_places(m, tllp_variable(m, "Places"));
        if (tllp_integer(m, tllp_variable(m, "Toll"), &toll)) {
            printf("(toll %" PRId64 ")\n", toll);
        }
    }
    if (status == TLLP_NO) {
        puts("no tour");
    } else if (status == TLLP_ERROR) {
        printf("thrown: %s\n", tllp_text(m, tllp_argument(m, tllp_exception(m), 0)));
    }
    return tllp_close(m) == TLLP_OK;
}

int main(void) {
    tllp_machine *m = tllp_new(64 << 20);
    bool ok = tllp_load(m, &tllp_program) == TLLP_OK
        && print_tours(m, "setof(P, tour(island, P), Ps), member(Places, Ps), toll(Places, Toll)", 3)
        && print_tours(m, "tour(north, Places), toll(Places, Toll)", 1)
        && print_tours(m, "toll(nowhere, Toll)", 1);
    if (!ok) {
        fprintf(stderr, "%s\n", tllp_error(m));
    }
    tllp_free(m);
    return !ok;
}
