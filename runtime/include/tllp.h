/* The C interface to programs that `tllp-jit build --emit obj` has compiled.
 *
 *     tllp-jit runtime .
 *     tllp-jit build program.tllp --emit obj -o program.o
 *     cc host.c program.o libtllp.a -lm -o host
 *
 * Machines are independent, and each may be used by one thread at a time. Text is UTF-8. A string
 * or a term that a machine gives lasts until the next tllp_load, tllp_query, tllp_next or
 * tllp_close on it. A null pointer or a stale term makes a function fail, and does no harm.
 */
#ifndef TLLP_H
#define TLLP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tllp_machine tllp_machine;

/* What an object defines: `tllp_program`, or the symbol that `--name` gave. */
typedef struct tllp_linked_program tllp_linked_program;
extern const tllp_linked_program tllp_program;

/* A handle on a term. 0 is no term. */
typedef uint64_t tllp_term;

typedef enum {
    TLLP_OK,    /* Done, or an answer is found. */
    TLLP_NO,    /* There is no further answer. */
    TLLP_ERROR, /* See tllp_error and tllp_exception. */
    TLLP_HALT   /* The program called halt/0,1. tllp_exception is its status. */
} tllp_status;

typedef enum {
    TLLP_NONE, /* No term, or a stale one. */
    TLLP_VARIABLE,
    TLLP_ATOM,
    TLLP_INTEGER,
    TLLP_RATIONAL,
    TLLP_FLOAT,
    TLLP_COMPOUND, /* A list cell is '.'/2, or '[|]'/2 with --compat swi. The empty list is the atom []. */
    TLLP_STRING    /* Only a program in SWI-Prolog's mode makes one. */
} tllp_kind;

/* Machines */

/* A machine that may use this many bytes, or 2 GiB for 0. Null if they cannot be reserved. */
tllp_machine *tllp_new(size_t memory_limit);
void tllp_free(tllp_machine *machine);

/* Loads a program into a new machine. The machine takes on the mode of `build --compat`.
 * It runs the directives, but not the goal of `build -g`. */
tllp_status tllp_load(tllp_machine *machine, const tllp_linked_program *program);

/* Runs a program as a whole process, and gives its exit status. An object's own `main`, which
 * yields to yours, does just this. */
int tllp_main(const tllp_linked_program *program, int argc, char **argv);

/* Queries */

/* Opens a query, such as "route(a, B, Path)", after closing the one that is open. */
tllp_status tllp_query(tllp_machine *machine, const char *goal);
tllp_status tllp_next(tllp_machine *machine);
tllp_status tllp_close(tllp_machine *machine);

/* The value of one of the query's variables. */
tllp_term tllp_variable(tllp_machine *machine, const char *name);

/* Errors */

/* The message for the last TLLP_ERROR or TLLP_HALT, or "". tllp_close keeps it. */
const char *tllp_error(tllp_machine *machine);
/* The term that was thrown and not caught, if that was the error. */
tllp_term tllp_exception(tllp_machine *machine);

/* Terms */

tllp_kind tllp_kind_of(tllp_machine *machine, tllp_term term);
/* These give false for a term of another kind, or an integer that does not fit. */
bool tllp_integer(tllp_machine *machine, tllp_term term, int64_t *value);
bool tllp_float(tllp_machine *machine, tllp_term term, double *value);
/* The name of an atom or a compound term, the text of a string, or else null. */
const char *tllp_name(tllp_machine *machine, tllp_term term);
size_t tllp_arity(tllp_machine *machine, tllp_term term);
/* Arguments count from 0. */
tllp_term tllp_argument(tllp_machine *machine, tllp_term term, size_t index);
/* Any term as writeq/1 writes it. */
const char *tllp_text(tllp_machine *machine, tllp_term term);

#ifdef __cplusplus
}
#endif

#endif
