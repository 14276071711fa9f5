#include "tide/water.h"

static int32_t highest_mark(const throng_tide_def *def) {
    int32_t highest = 0;
    for (int32_t index = 1; index < def->mark_count; index++) {
        highest = def->marks[index].level > def->marks[highest].level ? index : highest;
    }
    return highest;
}

throng_status tg_water_init(tg_water *water, const throng_allocator *allocator,
                            const throng_tide_def *def) {
    const throng_tide_mark *given = def->marks;
    const int32_t last = tg_max(def->mark_count - 1, 1);
    const int32_t peak = highest_mark(def);
    *water = (tg_water){.marks = tg_allocate(allocator, (size_t)last + 1, sizeof *given),
                        .mark_count = last + 1,
                        .most_spells = tg_max(last / 2, 1),
                        .period = def->mark_count > 1 ? given[last].time - given[0].time : 1,
                        .epoch = given[peak].time,
                        .lowest = given[peak].level,
                        .highest = given[peak].level};
    if (water->marks == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t index = 0; index < last; index++) {
        const throng_tide_mark mark = given[(peak + index) % last];
        const double phase = peak + index < last
                                 ? mark.time - water->epoch
                                 : (given[last].time - water->epoch) + (mark.time - given[0].time);
        water->marks[index] = (throng_tide_mark){tg_min_double(phase, water->period), mark.level};
        water->lowest = tg_min_double(water->lowest, mark.level);
        water->blur = tg_max_double(water->blur, fabs((double)mark.level) * 0x1p-20);
    }
    water->marks[last] = (throng_tide_mark){water->period, given[peak].level};
    return THRONG_OK;
}

/* The mark that begins the stretch which holds a phase. */
static int32_t mark_before(const tg_water *water, double phase) {
    int32_t low = 0;
    for (int32_t high = water->mark_count - 1; high - low > 1;) {
        const int32_t middle = (low + high) / 2;
        *(water->marks[middle].time <= phase ? &low : &high) = middle;
    }
    return low;
}

double tg_water_level(const tg_water *water, double phase) {
    const throng_tide_mark *pair = &water->marks[mark_before(water, phase)];
    if (phase >= pair[1].time) {
        return pair[1].level;
    }
    const double share = (phase - pair[0].time) / (pair[1].time - pair[0].time);
    return pair[0].level + ((double)pair[1].level - pair[0].level) * share;
}

/* When the water would be at a level, on the line through two marks of different levels. */
static double time_at_level(const throng_tide_mark pair[2], double level) {
    const double share = (level - pair[0].level) / ((double)pair[1].level - pair[0].level);
    return pair[0].time + (pair[1].time - pair[0].time) * share;
}

/* The same for a level that the water passes between the marks, but erring on the dry side. */
static double dry_crossing(const tg_water *water, const throng_tide_mark pair[2], double brim) {
    return tg_min_double(tg_max_double(time_at_level(pair, brim - water->blur), pair[0].time),
                         pair[1].time);
}

bool tg_water_next_spell(const tg_water *water, double brim, double guard, int32_t *cursor,
                         tg_interval *spell) {
    double from = 0;
    while (*cursor + 1 < water->mark_count) {
        const throng_tide_mark *pair = &water->marks[(*cursor)++];
        if (pair[0].level > brim && pair[1].level <= brim) {
            from = dry_crossing(water, pair, brim) + guard;
        } else if (pair[0].level <= brim && pair[1].level > brim) {
            *spell = (tg_interval){from, dry_crossing(water, pair, brim) - guard};
            if (spell->from <= spell->until) {
                return true;
            }
        }
    }
    return false;
}

double tg_water_time_left(const tg_water *water, double brim, double guard, double phase) {
    if (brim >= water->highest) {
        return INFINITY;
    }
    const throng_tide_mark *pair = &water->marks[mark_before(water, phase)];
    while (pair[1].level <= brim) {
        pair++;
    }
    return pair[0].level > brim ? 0
                                : tg_max_double(dry_crossing(water, pair, brim) - guard - phase, 0);
}

double tg_water_wet_share(const tg_water *water, double brim) {
    double wet = 0;
    for (int32_t index = 0; index + 1 < water->mark_count; index++) {
        const throng_tide_mark *pair = &water->marks[index];
        const bool begins_wet = pair[0].level > brim;
        const bool ends_wet = pair[1].level > brim;
        if (begins_wet || ends_wet) {
            wet += (ends_wet ? pair[1].time : time_at_level(pair, brim)) -
                   (begins_wet ? pair[0].time : time_at_level(pair, brim));
        }
    }
    return wet / water->period;
}
