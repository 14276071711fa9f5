/* Some way between two cells of a sector, found depth first over its rows' runs of open cells. That
 * is far quicker than a solve, and unless walls stand free in the sector, it is the only way. */
#include "hpa/sleeve.h"

#include "grid/ray.h"

enum {
    MOST_RUNS = 4 * TG_SECTOR /* in a way; a longer one is left to a solve */
};

/* It stands for the same run in each of some rows that are alike. */
typedef struct run {
    uint64_t cells;
    int32_t first_y, y; /* where the way comes into it, and goes on from */
} run;

typedef struct groper {
    throng_cell from, to; /* in the window */
    float slant;          /* of the line between them */
    uint64_t changing_rows;
    uint64_t unseen[TG_WINDOW];
    run way[MOST_RUNS];
    int32_t count;
} groper;

static inline void enter_run(groper *hand, int32_t x, int32_t y) {
    const uint64_t unseen = hand->unseen[y];
    const int32_t first = tg_highest_bit(~unseen & tg_bit_range(0, x)) + 1;
    const uint64_t cells = unseen & ~(unseen + tg_bit(first));
    hand->unseen[y] ^= cells;
    hand->way[hand->count++] = (run){cells, y, y};
}

/* Goes on through like rows, which leave no choice, until it comes to the end of the way. */
static inline void stride_on(groper *hand, int32_t heading) {
    run *here = &hand->way[hand->count - 1];
    const int32_t stop = tg_has_bit(here->cells, hand->to.x) ? hand->to.y : -1;
    int32_t y = here->y;
    for (; y != stop && !tg_has_bit(hand->changing_rows, y + (heading > 0)) &&
           (hand->unseen[y + heading] & here->cells) != 0;
         y += heading) {
        hand->unseen[y + heading] ^= here->cells;
    }
    here->y = y;
}

static inline int32_t nearest_bit(uint64_t bits, int32_t x) {
    const uint64_t before = bits & tg_bit_range(0, x);
    const int32_t west = before != 0 ? tg_highest_bit(before) : tg_lowest_bit(bits);
    const int32_t east = before != bits ? tg_lowest_bit(bits ^ before) : west;
    return x - west < east - x ? west : east;
}

/* Goes on to an unseen run, as near the straight line as it can, or back from a dead end. */
static inline void take_step(groper *hand) {
    const run here = hand->way[hand->count - 1];
    const int32_t onwards = hand->to.y > here.y ? 1 : -1;
    const bool can_go_on = (here.cells & hand->unseen[here.y + onwards]) != 0;
    const int32_t y = here.y + (can_go_on ? onwards : -onwards);
    const uint64_t choices = here.cells & hand->unseen[y];
    if (choices == 0) {
        hand->count--;
        return;
    }
    const int32_t aim = hand->to.x + (int32_t)(hand->slant * (float)(y - hand->to.y));
    const int32_t least = tg_min(hand->from.x, hand->to.x);
    const int32_t most = tg_max(hand->from.x, hand->to.x);
    enter_run(hand, nearest_bit(choices, tg_clamp(aim, least, most)), y);
    if (!tg_has_bit(hand->changing_rows, tg_max(y, here.y))) {
        stride_on(hand, y - here.y);
    }
}

static bool find_way(groper *hand, const tg_ground *ground, tg_key from, tg_key to) {
    hand->from = (throng_cell){tg_key_x(from), tg_key_y(from)};
    hand->to = (throng_cell){tg_key_x(to), tg_key_y(to)};
    const int32_t drop = hand->to.y - hand->from.y;
    hand->slant = drop != 0 ? (float)(hand->to.x - hand->from.x) / (float)drop : 0;
    tg_ground_open_within(ground, TG_NO_SIDES, hand->unseen);
    hand->changing_rows = ground->changing_rows;
    hand->count = 0;
    enter_run(hand, hand->from.x, hand->from.y);
    while (tg_has_bit(hand->unseen[hand->to.y], hand->to.x)) {
        if (hand->count == 0 || hand->count == MOST_RUNS) {
            return false;
        }
        take_step(hand);
    }
    return true;
}

static throng_vec2 centre_at(throng_cell corner, throng_cell cell) {
    return tg_centre_of((throng_cell){corner.x + cell.x, corner.y + cell.y});
}

throng_status tg_sleeve_grope(tg_sleeve *sleeve, const throng_allocator *allocator,
                              const tg_ground *ground, throng_cell corner, tg_key from, tg_key to) {
    groper hand;
    if (!find_way(&hand, ground, from, to)) {
        return THRONG_NOT_FOUND;
    }
    tg_sleeve_begin(sleeve, tg_line_margin(0.5F), centre_at(corner, hand.from),
                    centre_at(corner, hand.to));
    TG_TRY(TG_RESERVE(allocator, &sleeve->gaps, hand.count));
    for (const run *next = &hand.way[1]; next < hand.way + hand.count; next++) {
        const int32_t heading = next->first_y - next[-1].y;
        const int32_t top = corner.y + (heading < 0);
        const uint64_t shared = next[-1].cells & next->cells;
        const tg_gap gap = {top + next->first_y, top + next->y, corner.x + tg_lowest_bit(shared),
                            corner.x + tg_highest_bit(shared) + 1, heading};
        TG_APPEND(&sleeve->gaps, gap);
    }
    return THRONG_OK;
}
