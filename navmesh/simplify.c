/* Douglas and Peucker's simplification, refusing any shortcut that would change who gets where.
 *
 * As Saalfeld showed, shortcuts cannot cross if none sweeps over a corner. They also stay inside
 * their sector, so that sectors can be redone alone. */
#include "navmesh/tracing.h"

/* A stretch of a chain: the places of its first and last points. */
typedef struct stretch {
    int32_t first, last;
} stretch;

static int32_t farthest_point(const tg_tracing *tracing, stretch part, double *squared_distance) {
    const tg_line shortcut = tg_line_of(tracing->points[part.first], tracing->points[part.last]);
    int32_t farthest = part.first + 1;
    *squared_distance = 0;
    for (int32_t place = part.first + 1; place < part.last; place++) {
        const double distance =
            tg_line_squared_distance(shortcut, tg_spot_of(tracing->points[place]));
        if (distance > *squared_distance) {
            *squared_distance = distance;
            farthest = place;
        }
    }
    return farthest;
}

/* Whether a corner lies between a stretch and its shortcut, by the even-odd rule. */
static bool is_swept(const tg_tracing *tracing, stretch part, tg_point corner) {
    bool inside = false;
    for (int32_t place = part.first, previous = part.last; place <= part.last; previous = place++) {
        const tg_point from = tracing->points[previous];
        const tg_point to = tracing->points[place];
        inside ^= (from.y > corner.y) != (to.y > corner.y) &&
                  (tg_leftness(from, to, corner) > 0) == (to.y > from.y);
    }
    return inside;
}

/* The open side keeps a whole cell of room, and the blocked side keeps some thickness. */
static bool is_in_the_way(const tg_tracing *tracing, stretch part, tg_point corner) {
    const tg_point from = tracing->points[part.first];
    const tg_point to = tracing->points[part.last];
    const int32_t place = tracing->places[corner.y][corner.x];
    if ((place > part.first && place < part.last) || tg_points_equal(corner, from) ||
        tg_points_equal(corner, to)) {
        return false;
    }
    const int64_t leftness = tg_leftness(from, to, corner);
    const int64_t progress = tg_progress(from, to, corner);
    const int64_t whole = tg_squared_distance(from, to);
    return (leftness >= 0 && leftness * leftness < whole && progress > 0 && progress < whole) ||
           is_swept(tracing, part, corner);
}

static bool meets_a_corner(const tg_tracing *tracing, stretch part) {
    tg_bounds bounds = TG_NO_BOUNDS;
    for (int32_t place = part.first; place <= part.last; place++) {
        bounds = tg_bounds_including(bounds, tracing->points[place]);
    }
    const uint64_t columns = tg_bit_range(bounds.low.x, bounds.high.x + 1);
    for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
        for (uint64_t bits = tracing->corners[y] & columns; bits != 0;) {
            if (is_in_the_way(tracing, part, (tg_point){tg_take_bit(&bits), y})) {
                return true;
            }
        }
    }
    return false;
}

/* Two chains between the same pins could both become one line, with nothing between them. */
static bool has_counterpart(const tg_tracing *tracing, tg_point from, tg_point to) {
    if (!tg_has_bit(tracing->pins[from.y], from.x) || !tg_has_bit(tracing->pins[to.y], to.x)) {
        return false;
    }
    for (int32_t chain = 0; chain < tracing->chain_count; chain++) {
        if (tg_points_equal(tracing->points[tg_chain_start(tracing, chain)], to) &&
            tg_points_equal(tracing->points[tracing->chain_ends[chain] - 1], from)) {
            return true;
        }
    }
    return false;
}

/* A loop is split in two, and its first half again, so that it keeps some area. */
static bool flattens_loop(const tg_tracing *tracing, stretch chain, stretch part) {
    double squared_distance = 0;
    return part.first == chain.first &&
           tg_points_equal(tracing->points[chain.first], tracing->points[chain.last]) &&
           part.last >= farthest_point(tracing, chain, &squared_distance);
}

static bool may_shorten(const tg_tracing *tracing, stretch chain, stretch part) {
    const tg_point from = tracing->points[part.first];
    const tg_point to = tracing->points[part.last];
    const bool runs_along_border =
        (from.x == to.x && from.x % TG_SECTOR == 0) || (from.y == to.y && from.y % TG_SECTOR == 0);
    return !runs_along_border && !flattens_loop(tracing, chain, part) &&
           !has_counterpart(tracing, from, to) && !meets_a_corner(tracing, part);
}

static void simplify_chain(tg_tracing *tracing, stretch chain, double tolerance) {
    tracing->is_kept[chain.first] = true;
    tracing->is_kept[chain.last] = true;
    for (stretch part = chain; part.first < chain.last;) {
        double squared_distance = 0;
        const int32_t farthest = farthest_point(tracing, part, &squared_distance);
        if (farthest < part.last &&
            (squared_distance > tolerance * tolerance || !may_shorten(tracing, chain, part))) {
            tracing->is_kept[farthest] = true;
            part.last = farthest;
            continue;
        }
        part.first = part.last;
        do {
            part.last++;
        } while (part.last < chain.last && !tracing->is_kept[part.last]);
    }
}

void tg_simplify_chains(tg_tracing *tracing, double tolerance) {
    memset(tracing->is_kept, tolerance == 0, (size_t)tracing->point_count);
    for (int32_t chain = 0; tolerance > 0 && chain < tracing->chain_count; chain++) {
        const stretch whole = {tg_chain_start(tracing, chain), tracing->chain_ends[chain] - 1};
        simplify_chain(tracing, whole, tolerance);
    }
}
