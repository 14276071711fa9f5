/* Following the walls in a window of cells. */
#include "navmesh/tracing.h"

enum {
    EAST,
    SOUTH,
    WEST,
    NORTH
};

static void find_walls(tg_tracing *tracing, const uint64_t open[TG_WINDOW], int32_t y) {
    const uint64_t all = tg_bit_range(0, TG_CORNER_ROWS);
    const uint64_t north_west = open[y];
    const uint64_t north_east = open[y] >> 1;
    const uint64_t south_west = open[y + 1];
    const uint64_t south_east = open[y + 1] >> 1;
    const uint64_t own_north = y > 0 ? open[y] & TG_INNER_BITS : 0;
    const uint64_t own_south = y < TG_SECTOR ? open[y + 1] & TG_INNER_BITS : 0;
    tracing->walls[EAST][y] = own_north >> 1 & ~south_east;
    tracing->walls[SOUTH][y] = own_south >> 1 & ~south_west;
    tracing->walls[WEST][y] = own_south & ~north_west;
    tracing->walls[NORTH][y] = own_north & ~north_east;

    const uint64_t upright = (north_west ^ north_east) | (south_west ^ south_east);
    const uint64_t level = (north_west ^ south_west) | (north_east ^ south_east);
    const uint64_t chequered =
        (north_west ^ north_east) & (north_west ^ south_west) & (south_west ^ south_east);
    const uint64_t border = y % TG_SECTOR == 0 ? all : tg_bit(0) | tg_bit(TG_SECTOR);
    tracing->pins[y] = (chequered | border) & all;
    tracing->corners[y] = ((upright & level) | ((upright | level) & border)) & all;
}

static bool has_wall(const tg_tracing *tracing, int32_t heading, tg_point corner) {
    return tg_has_bit(tracing->walls[heading][corner.y], corner.x);
}

static void append_corner(tg_tracing *tracing, tg_point corner) {
    tracing->places[corner.y][corner.x] = tracing->point_count;
    tracing->points[tracing->point_count++] = corner;
}

static const tg_point steps[TG_HEADINGS] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

static void trace_chain(tg_tracing *tracing, tg_point start, int32_t heading) {
    tg_point corner = start;
    append_corner(tracing, corner);
    for (;;) {
        while (has_wall(tracing, heading, corner)) {
            tracing->walls[heading][corner.y] ^= tg_bit(corner.x);
            corner = (tg_point){corner.x + steps[heading].x, corner.y + steps[heading].y};
        }
        append_corner(tracing, corner);
        if (tg_has_bit(tracing->pins[corner.y], corner.x) || tg_points_equal(corner, start)) {
            break;
        }
        const int32_t right = (heading + 1) % TG_HEADINGS;
        heading = has_wall(tracing, right, corner) ? right : (heading + 3) % TG_HEADINGS;
    }
    tracing->chain_ends[tracing->chain_count++] = tracing->point_count;
}

/* A wall along the border has a pin at every corner, but makes one chain. */
static bool continues_wall(const tg_tracing *tracing, int32_t heading, tg_point corner) {
    const tg_point before = {corner.x - steps[heading].x, corner.y - steps[heading].y};
    return tg_bounds_hold((tg_bounds){{0, 0}, {TG_SECTOR, TG_SECTOR}}, before) &&
           has_wall(tracing, heading, before);
}

static void trace_from(tg_tracing *tracing, const uint64_t starts[TG_CORNER_ROWS]) {
    for (int32_t y = 0; y < TG_CORNER_ROWS; y++) {
        for (int32_t heading = 0; heading < TG_HEADINGS; heading++) {
            for (uint64_t bits = starts[y] & tracing->walls[heading][y]; bits != 0;) {
                const tg_point corner = {tg_take_bit(&bits), y};
                if (has_wall(tracing, heading, corner) &&
                    !continues_wall(tracing, heading, corner)) {
                    trace_chain(tracing, corner, heading);
                }
            }
        }
    }
}

void tg_trace_window(tg_tracing *tracing, const uint64_t open[TG_WINDOW]) {
    tracing->point_count = 0;
    tracing->chain_count = 0;
    memset(tracing->places, 0xff, sizeof tracing->places);
    for (int32_t y = 0; y < TG_CORNER_ROWS; y++) {
        find_walls(tracing, open, y);
    }
    trace_from(tracing, tracing->pins);
    trace_from(tracing, tracing->corners); /* the loops that are left */
}
