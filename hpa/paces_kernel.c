/* Counts paces by sweeps, in the order of the solver for costs: down, up, then the same on the
 * transposed window, until nothing falls. A wall is negative, so that no minimum replaces it. */
#include "hpa/paces.h"

#include "base/shorts.h"
#include "eikonal/solver.h"

enum {
    VECTORS = (TG_WINDOW + TG_SHORTS - 1) / TG_SHORTS,
    SIDE = VECTORS * TG_SHORTS
};

static void clear(tg_paces *paces, const uint64_t open[TG_WINDOW]) {
    for (int32_t y = 0; y < SIDE; y++) {
        const uint64_t cells = y >= 1 && y <= TG_SECTOR ? open[y] & TG_INNER_BITS : 0;
        for (int32_t x = 0; x < SIDE; x += TG_SHORTS) {
            const tg_shorts is_wall = shorts_lacking(cells >> x);
            shorts_store(&paces->rows[y][x],
                         shorts_subtract(shorts_xor(shorts_all(TG_UNPACED), is_wall), is_wall));
        }
    }
}

/* Copies the blocks that hold a change. */
static void transpose(const tg_paces *from, tg_paces *to, tg_lines changed) {
    const uint64_t block = tg_bit_range(0, TG_SHORTS);
    for (int32_t y = 0; y < SIDE; y += TG_SHORTS) {
        for (int32_t x = 0; (changed.rows >> y & block) != 0 && x < SIDE; x += TG_SHORTS) {
            if ((changed.columns >> x & block) != 0) {
                shorts_transpose(&from->rows[y][x], &to->rows[x][y], TG_PACES_SIDE);
            }
        }
    }
}

/* The counts that can step straight on into a row: TG_UNPACED where either cell is a wall. */
TG_ALWAYS_INLINE tg_shorts free_to_step(const int16_t *from, const int16_t *to) {
    const tg_shorts above = shorts_load(from);
    return shorts_max(above, shorts_negate(shorts_min(above, shorts_load(to))));
}

/* Returns whether any cell fell, and marks their lanes in `columns`. */
TG_ALWAYS_INLINE bool relax_row(const int16_t *from, int16_t *to, tg_shorts columns[VECTORS]) {
    tg_shorts fell = shorts_all(0);
    tg_shorts straight = free_to_step(from, to);
    tg_shorts before = straight; /* the rim is wall, so what is shifted into it is no matter */
    TG_UNROLL(7)
    for (int32_t x = 0; x < SIDE; x += TG_SHORTS) {
        const tg_shorts after = x + TG_SHORTS < SIDE
                                    ? free_to_step(from + x + TG_SHORTS, to + x + TG_SHORTS)
                                    : straight;
        /* A diagonal step needs the cells on both sides of it to be open. */
        const tg_shorts diagonal = shorts_max(
            shorts_min(shorts_from_left(before, straight), shorts_from_right(straight, after)),
            shorts_negate(shorts_load(from + x)));
        const tg_shorts known = shorts_load(to + x);
        const tg_shorts best =
            shorts_min(shorts_add(diagonal, shorts_all(TG_DIAGONAL_PACES)),
                       shorts_min(shorts_add(straight, shorts_all(TG_STRAIGHT_PACES)), known));
        shorts_store(to + x, best);
        const tg_shorts change = shorts_xor(best, known);
        fell = shorts_or(fell, change);
        columns[x / TG_SHORTS] = shorts_or(columns[x / TG_SHORTS], change);
        before = straight;
        straight = after;
    }
    return shorts_any(fell);
}

/* Sweeps from the source rows, downwards for a direction of 1 and upwards for −1. */
TG_ALWAYS_INLINE void sweep(tg_paces *paces, uint64_t sources, int32_t direction,
                            tg_lines *changed) {
    tg_shorts columns[VECTORS];
    memset(columns, 0, sizeof columns);
    while (sources != 0) {
        int32_t y = direction > 0 ? tg_lowest_bit(sources) : tg_highest_bit(sources);
        bool fell = false;
        do {
            sources &= ~tg_bit(y);
            fell = relax_row(paces->rows[y], paces->rows[y + direction], columns);
            y += direction;
            changed->rows |= (uint64_t)fell << y;
        } while (fell | tg_has_bit(sources, y));
    }
    for (int32_t index = 0; index < VECTORS; index++) {
        changed->columns |= shorts_bits(columns[index]) << index * TG_SHORTS;
    }
}

static inline uint64_t bits_above(tg_shorts value, int16_t limit) {
    return shorts_bits(shorts_xor(shorts_max(value, shorts_all(limit)), shorts_all(limit)));
}

/* Among some lines, which must hold a cell. */
static tg_slopes find_slopes(const tg_paces *paces, tg_lines lines) {
    const tg_shorts none = shorts_all(0);
    const int32_t last = tg_highest_bit(lines.rows);
    tg_slopes slopes = {0, 0};
    for (int32_t column = 1; column < TG_SECTOR; column += TG_SHORTS) {
        /* The last vector overlaps the one before, to stay off the rim. */
        const int32_t x = tg_min(column, TG_SECTOR - TG_SHORTS);
        if ((lines.columns >> column & tg_bit_range(0, TG_SHORTS + 1)) == 0) {
            continue;
        }
        tg_shorts most = none;
        tg_shorts least = none;
        for (int32_t y = tg_lowest_bit(lines.rows); y <= last; y++) {
            const tg_shorts here = shorts_load(&paces->rows[y][x]);
            const tg_shorts next = shorts_load(&paces->rows[y][x + 1]);
            const tg_shorts are_open = shorts_equal(shorts_min(shorts_min(here, next), none), none);
            const tg_shorts rise = shorts_and(shorts_subtract(next, here), are_open);
            most = shorts_max(most, rise);
            least = shorts_min(least, rise);
        }
        slopes.rising |= bits_above(most, TG_STRAIGHT_PACES) << x;
        slopes.falling |= bits_above(shorts_negate(least), TG_STRAIGHT_PACES) << (x + 1);
    }
    return slopes;
}

void TG_KERNEL(tg_pace)(tg_paces *paces, const uint64_t open[TG_WINDOW], const tg_key *seeds,
                        int32_t count) {
    clear(paces, open);
    tg_lines fell = {0, 0};
    for (int32_t index = 0; index < count; index++) {
        paces->rows[tg_key_y(seeds[index])][tg_key_x(seeds[index])] = 0;
        fell.rows |= tg_bit(tg_key_y(seeds[index]));
        fell.columns |= tg_bit(tg_key_x(seeds[index]));
    }
    tg_paces transposed;
    tg_paces *const windows[2] = {paces, &transposed};
    tg_lines uncopied = {TG_WINDOW_BITS, TG_WINDOW_BITS};
    tg_slopes sources = {fell.rows, fell.rows};
    for (int32_t turn = 0; tg_has_slopes(sources); turn = 1 - turn) {
        sweep(windows[turn], sources.rising, 1, &fell);
        sweep(windows[turn], sources.falling, -1, &fell);
        sources = fell.rows != 0 ? find_slopes(windows[turn], fell) : (tg_slopes){0, 0};
        if (turn == 1 || tg_has_slopes(sources)) {
            transpose(windows[turn], windows[1 - turn], tg_lines_union(fell, uncopied));
        }
        fell = uncopied = (tg_lines){0, 0};
    }
}
