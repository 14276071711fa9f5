#include "tests/ledger.h"

/* Blocks are offset by a byte, since the library promises to need no alignment. */
static void *ledger_allocate(void *user, size_t bytes) {
    ledger *books = user;
    if (++books->allocations == books->fail_at) {
        return NULL;
    }
    books->live++;
    char *block = malloc(bytes + 1);
    REQUIRE(block != NULL, "out of memory");
    return (char *)memset(block, 0xa5, bytes + 1) + 1;
}

static void ledger_release(void *user, void *block) {
    ((ledger *)user)->live--;
    free((char *)block - 1);
}

throng_allocator ledger_allocator(ledger *books) {
    return (throng_allocator){ledger_allocate, ledger_release, books};
}

void fail_each_allocation(void (*story)(ledger *books)) {
    ledger clean = {0};
    story(&clean);
    ck_assert(clean.allocations > 0 && clean.live == 0 && clean.errors_seen == 0);
    for (int number = 1; number <= clean.allocations; number++) {
        ledger books = {.fail_at = number};
        story(&books);
        REQUIRE(books.errors_seen == 1 && books.live == 0,
                "refusing allocation %d gave %d errors and %d leaks", number, books.errors_seen,
                books.live);
    }
}
