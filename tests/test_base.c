/* The containers and bit tricks that everything else leans on. */
#include "tests/support.h"

#include "base/bits.h"
#include "base/checksum.h"
#include "base/heap.h"
#include "base/ranking.h"
#include "base/slots.h"
#include "base/table.h"
#include "base/transpose.h"

static const throng_allocator usual = {0};

START_TEST(sets_hold_each_key_once_and_in_order) {
    seed_random(_i);
    enum {
        RANGE = 500,
        SPREAD = 8000009
    };
    bool present[RANGE] = {false};
    tg_keys sorted = {0};
    tg_keys inserted = {0};
    for (int count = random_below(800); count > 0; count--) {
        const int value = random_below(RANGE);
        present[value] = true;
        OK(TG_PUSH(&usual, &sorted, (uint32_t)value * SPREAD));
        OK(tg_keys_insert(&usual, &inserted, (uint32_t)value * SPREAD));
    }
    OK(tg_keys_make_set(&usual, &sorted));
    ck_assert(tg_keys_equal(&sorted, &inserted));
    for (int value = 0, below = 0; value < RANGE; below += present[value++]) {
        ck_assert(tg_keys_contain(&sorted, (uint32_t)value * SPREAD) == present[value]);
        ck_assert_int_eq(tg_keys_lower_bound(&sorted, (uint32_t)value * SPREAD), below);
    }
    TG_RELEASE_ALL(&usual, sorted.items, inserted.items);
}
END_TEST

START_TEST(the_heap_gives_priority_then_item_order) {
    seed_random(1);
    float priorities[300];
    tg_heap heap = {0};
    OK(TG_RESERVE(&usual, &heap, COUNT(priorities)));
    for (int item = 0; item < COUNT(priorities); item++) {
        priorities[item] = (float)random_below(40) / 3;
        tg_heap_push(&heap, priorities[item], (uint32_t)item);
    }
    for (uint32_t before = tg_heap_pop(&heap); heap.count > 0;) {
        const float least = tg_heap_least_priority(&heap);
        const uint32_t item = tg_heap_pop(&heap);
        ck_assert(least == priorities[item]);
        ck_assert(priorities[before] < least || (priorities[before] == least && before < item));
        before = item;
    }
    tg_release(&usual, heap.items);
}
END_TEST

START_TEST(bit_helpers_agree_with_loops) {
    seed_random(2);
    for (int trial = 0; trial < 2000; trial++) {
        uint8_t flags[64];
        uint64_t bits = 0;
        int set = 0;
        int runs = 0;
        for (int bit = 0; bit < 64; bit++) {
            flags[bit] = (uint8_t)random_below(2);
            bits |= (uint64_t)flags[bit] << bit;
            set += flags[bit];
            runs += flags[bit] && (bit == 0 || !flags[bit - 1]);
        }
        REQUIRE(tg_count_bits(bits) == set && tg_pack_flags(flags, 64) == bits, "miscounted");
        for (; bits != 0; runs--) {
            tg_take_run(&bits);
        }
        REQUIRE(runs == 0, "the runs were split wrongly");
    }
}
END_TEST

START_TEST(a_reused_slot_rejects_its_old_handle) {
    tg_slots slots = {0};
    uint32_t first = 9;
    uint32_t second = 9;
    OK(tg_slots_prepare(&usual, &slots, &first));
    ck_assert(!tg_slots_valid(&slots, 0, 0));
    const uint32_t old = tg_slots_take(&slots);
    tg_slots_give_back(&slots, first);
    OK(tg_slots_prepare(&usual, &slots, &second));
    const uint32_t fresh = tg_slots_take(&slots);
    ck_assert(first == second && tg_slots_valid(&slots, first, fresh));
    ck_assert(!tg_slots_valid(&slots, first, old) && !tg_slots_valid(&slots, 1, fresh));
    tg_slots_free(&usual, &slots);
}
END_TEST

START_TEST(a_table_agrees_with_an_array) {
    seed_random(1);
    tg_table table = {0};
    int32_t values[300] = {0};
    int32_t count = 0;
    for (int step = 0; step < 20000; step++) {
        const int key = random_below(COUNT(values));
        const int32_t value = step / 4000 % 2 == 0 ? random_below(5) : 0;
        REQUIRE(tg_table_get(&table, (uint32_t)key) == values[key], "step %d", step);
        OK(tg_table_reserve_more(&usual, &table, 1));
        tg_table_set(&table, (uint32_t)key, value);
        count += (value != 0) - (values[key] != 0);
        values[key] = value;
        REQUIRE(table.count == count, "step %d", step);
        if (step % 100 == 0) {
            tg_table_shrink(&usual, &table);
        }
    }
    tg_table_free(&usual, &table);
}
END_TEST

START_TEST(a_ranking_leads_with_the_best_whoever_leaves) {
    seed_random(1);
    tg_rank ranks[60];
    tg_rank *places[COUNT(ranks)];
    tg_ranking ranking = {places, 0, COUNT(ranks)};
    for (int index = 0; index < COUNT(ranks); index++) {
        ranks[index] = (tg_rank){(uint64_t)index, random_below(9) - 4, TG_UNRANKED};
    }
    for (int step = 0; step < 5000; step++) {
        tg_rank *rank = &ranks[random_below(COUNT(ranks))];
        (rank->place == TG_UNRANKED ? tg_ranking_add : tg_ranking_remove)(&ranking, rank);
        const tg_rank *best = NULL;
        for (rank = ranks; rank < ranks + COUNT(ranks); rank++) {
            const bool is_better = best == NULL || rank->priority > best->priority;
            best = rank->place != TG_UNRANKED && is_better ? rank : best;
        }
        REQUIRE(tg_ranking_first(&ranking) == best, "step %d", step);
    }
}
END_TEST

START_TEST(transposed_bits_swap_rows_and_columns) {
    static const int sides[] = {1, 33, 64, 65, 150};
    const int side = sides[_i];
    const int words = (side + 63) / 64;
    uint64_t square[150 * 3] = {0};
    uint64_t expected[150 * 3] = {0};
    uint64_t turned[150 * 3];
    seed_random(_i);
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const uint64_t bit = (uint64_t)random_below(2);
            square[y * words + x / 64] |= bit << x % 64;
            expected[x * words + y / 64] |= bit << y % 64;
        }
    }
    tg_transpose_bits(square, turned, side);
    ck_assert_mem_eq(turned, expected, (size_t)side * (size_t)words * sizeof *turned);
}
END_TEST

START_TEST(a_checksum_taken_in_pieces_is_that_of_the_whole) {
    seed_random(_i);
    uint8_t bytes[2000];
    for (int index = 0; index < COUNT(bytes); index++) {
        bytes[index] = (uint8_t)random_below(256);
    }
    uint8_t copy[2000] = {0};
    uint8_t read[2000] = {0};
    tg_checksum checksum = {0};
    tg_checksum reader = {0};
    size_t size = 0;
    for (int pieces = random_below(10); pieces > 0; pieces--) {
        const size_t piece = (size_t)(_i % 2 == 0 ? random_below(200) : 32 * random_below(6));
        tg_checksum_append(&checksum, copy, size, bytes + size, piece);
        tg_checksum_extract(&reader, bytes, size, read + size, piece);
        size += piece;
    }
    ck_assert(memcmp(copy, bytes, size) == 0 && memcmp(read, bytes, size) == 0);
    ck_assert_uint_eq(tg_checksum_finish(&reader, 7, bytes, size), tg_hash_bytes(7, bytes, size));
    ck_assert_uint_eq(tg_checksum_finish(&checksum, 7, copy, size), tg_hash_bytes(7, bytes, size));
}
END_TEST

void add_base_tests(Suite *suite) {
    TCase *group = add_case(suite, "base");
    tcase_add_loop_test(group, sets_hold_each_key_once_and_in_order, 0, 4);
    tcase_add_test(group, the_heap_gives_priority_then_item_order);
    tcase_add_test(group, bit_helpers_agree_with_loops);
    tcase_add_loop_test(group, transposed_bits_swap_rows_and_columns, 0, 5);
    tcase_add_loop_test(group, a_checksum_taken_in_pieces_is_that_of_the_whole, 0, 20);
    tcase_add_test(group, a_reused_slot_rejects_its_old_handle);
    tcase_add_test(group, a_table_agrees_with_an_array);
    tcase_add_test(group, a_ranking_leads_with_the_best_whoever_leaves);
}
