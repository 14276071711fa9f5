/* Sorts floors into levels. A level shows its own floors and those that they join, and may show no
 * two rivals: floors in one column, or side by side and not joined. The grid then gives up no cell
 * to draw its charts.
 *
 * From the bottom up, each floor takes the lowest level that will have it. Patches then move up to
 * a neighbour's level where they can, so that a deck is not cut up by what lies beneath it. */
#include "spans/spans.h"

#include "base/heap.h"

enum {
    SMALL_PATCH = 400, /* cells; larger ones stay on the ground, where they take no deck sectors */
    STAYS = UINT8_MAX
};

/* For each floor that has a rival, or joins one that has. */
typedef struct contender {
    tg_span_at span;
    uint64_t shown, barred; /* the levels that show it, and those that show a rival */
} contender;

typedef struct sorting {
    tg_columns *columns;
    const throng_allocator *allocator;
    int32_t *numbers; /* by span: one more than its index among the contenders, or 0 */
    uint8_t *visits;  /* by span: one more than the last level on which its patch was gathered, or
                         STAYS */
    TG_ARRAY(contender) contenders;
    TG_ARRAY(tg_span_at) patch;
    tg_heap order;
} sorting;

static tg_solid *solid_of(const sorting *job, tg_span_at span) {
    return &job->columns->solids[span.index];
}

/* Lists a floor and then those that it joins, and returns how many that makes. */
static int32_t list_joined(const sorting *job, tg_span_at span, tg_span_at joined[TG_CROSS]) {
    const tg_solid *solids = job->columns->solids;
    const float height = solids[span.index].high;
    const float climb = job->columns->def->climb;
    tg_column_range around[TG_CROSS];
    tg_columns_around(job->columns, span.cell, around);
    int32_t count = 0;
    joined[count++] = span;
    for (int32_t side = 1; side < TG_CROSS; side++) {
        const int32_t end = around[side].first + around[side].count;
        for (int32_t index = around[side].first; index < end; index++) {
            if (fabsf(solids[index].high - height) <= climb && solids[index].is_floor) {
                joined[count++] = (tg_span_at){
                    {span.cell.x + tg_cross[side].x, span.cell.y + tg_cross[side].y}, index};
                break;
            }
        }
    }
    return count;
}

/* Bars some levels to a floor's rivals. With none to bar, it returns whether there is a rival. */
static inline bool bar_rivals(const sorting *job, tg_span_at span, uint64_t levels) {
    const tg_solid *solids = job->columns->solids;
    const float height = solids[span.index].high;
    const float climb = job->columns->def->climb;
    tg_column_range around[TG_CROSS];
    tg_columns_around(job->columns, span.cell, around);
    for (int32_t side = 0; side < TG_CROSS; side++) {
        const int32_t end = around[side].first + around[side].count;
        for (int32_t index = around[side].first; index < end; index++) {
            if (fabsf(solids[index].high - height) > climb && solids[index].is_floor) {
                if (levels == 0) {
                    return true;
                }
                job->contenders.items[job->numbers[index] - 1].barred |= levels;
            }
        }
    }
    return false;
}

/* For now, a floor's visit tells whether it has a rival. */
static void find_rivals_in_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const sorting *job = context;
    const throng_grid_def *def = job->columns->def;
    for (int32_t y = band * TG_BAND_ROWS; y < tg_min((band + 1) * TG_BAND_ROWS, def->height); y++) {
        for (int32_t x = 0; x < def->width; x++) {
            const tg_column_range range = tg_column_at(job->columns, (throng_cell){x, y});
            for (int32_t index = range.first; index < range.first + range.count; index++) {
                job->visits[index] = job->columns->solids[index].is_floor &&
                                     bar_rivals(job, (tg_span_at){{x, y}, index}, 0);
            }
        }
    }
}

static throng_status enlist_joined(sorting *job, tg_span_at span) {
    tg_span_at joined[TG_CROSS];
    const int32_t count = list_joined(job, span, joined);
    TG_TRY(TG_RESERVE_MORE(job->allocator, &job->contenders, count));
    for (int32_t place = 0; place < count; place++) {
        if (job->numbers[joined[place].index] == 0) {
            TG_APPEND(&job->contenders, ((contender){joined[place], 0, 0}));
            job->numbers[joined[place].index] = job->contenders.count;
        }
    }
    return THRONG_OK;
}

/* All other floors stay on the ground. */
static throng_status list_contenders(sorting *job) {
    const throng_grid_def *def = job->columns->def;
    tg_parallel_for(&def->runtime, find_rivals_in_band, job, tg_band_count(def));
    for (int32_t cell = 0; cell < def->width * def->height; cell++) {
        const tg_column_range range = job->columns->ranges[cell];
        for (int32_t index = range.first; index < range.first + range.count; index++) {
            if (job->visits[index] != 0) {
                job->visits[index] = 0;
                TG_TRY(enlist_joined(job,
                                     (tg_span_at){{cell % def->width, cell / def->width}, index}));
            }
        }
    }
    return THRONG_OK;
}

static uint64_t barred_to_any(const sorting *job, const tg_span_at *spans, int32_t count) {
    uint64_t barred = 0;
    for (int32_t place = 0; place < count; place++) {
        const int32_t number = job->numbers[spans[place].index];
        barred |= number != 0 ? job->contenders.items[number - 1].barred : 0;
    }
    return barred;
}

/* The first is the floor, and the rest those that it joins. */
static void put_on_level(const sorting *job, const tg_span_at *joined, int32_t count,
                         int32_t level) {
    solid_of(job, joined[0])->level = (uint8_t)level;
    for (int32_t place = 0; place < count; place++) {
        const int32_t number = job->numbers[joined[place].index];
        uint64_t *shown = number != 0 ? &job->contenders.items[number - 1].shown : NULL;
        if (shown != NULL && !tg_has_bit(*shown, level)) {
            *shown |= tg_bit(level);
            (void)bar_rivals(job, joined[place], tg_bit(level));
        }
    }
}

static throng_status take_lowest_levels(sorting *job) {
    float lowest = INFINITY;
    for (int32_t index = 0; index < job->contenders.count; index++) {
        lowest = tg_min_float(lowest, solid_of(job, job->contenders.items[index].span)->high);
    }
    TG_TRY(TG_RESERVE(job->allocator, &job->order, job->contenders.count));
    for (int32_t index = 0; index < job->contenders.count; index++) {
        const float height = solid_of(job, job->contenders.items[index].span)->high;
        tg_heap_push(&job->order, fabsf(height - lowest), (uint32_t)index);
    }
    while (job->order.count > 0) {
        tg_span_at joined[TG_CROSS];
        const int32_t count =
            list_joined(job, job->contenders.items[tg_heap_pop(&job->order)].span, joined);
        const uint64_t free_levels = ~barred_to_any(job, joined, count);
        TG_TRY(free_levels != 0 ? THRONG_OK : THRONG_LIMIT_REACHED);
        put_on_level(job, joined, count, tg_lowest_bit(free_levels));
    }
    return THRONG_OK;
}

/* Lists the floors of one level that hang together, and finds the higher levels beside them that
 * they could all move to. A large patch of the ground is given up on, and so is any part of it. */
static throng_status gather_patch(sorting *job, tg_span_at first, uint64_t *choices) {
    const int32_t level = solid_of(job, first)->level;
    uint64_t barred = tg_bit(level) | (tg_bit(level) - 1);
    uint64_t beside = 0;
    job->patch.count = 0;
    job->visits[first.index] = (uint8_t)(level + 1);
    TG_TRY(TG_PUSH(job->allocator, &job->patch, first));
    for (int32_t next = 0; next < job->patch.count && barred != UINT64_MAX; next++) {
        tg_span_at joined[TG_CROSS];
        const int32_t count = list_joined(job, job->patch.items[next], joined);
        barred |= level == 0 && next > SMALL_PATCH ? UINT64_MAX : barred_to_any(job, joined, count);
        for (const tg_span_at *other = joined + 1; other < joined + count; other++) {
            const bool is_alike = solid_of(job, *other)->level == level;
            beside |= tg_bit(solid_of(job, *other)->level);
            barred |= is_alike && job->visits[other->index] == STAYS ? UINT64_MAX : 0;
            if (is_alike && job->visits[other->index] <= level) {
                job->visits[other->index] = (uint8_t)(level + 1);
                TG_TRY(TG_PUSH(job->allocator, &job->patch, *other));
            }
        }
    }
    *choices = beside & ~barred;
    return THRONG_OK;
}

static throng_status move_patch(sorting *job, tg_span_at first) {
    uint64_t choices = 0;
    TG_TRY(gather_patch(job, first, &choices));
    for (const tg_span_at *span = job->patch.items; span < job->patch.items + job->patch.count;
         span++) {
        if (choices == 0) {
            job->visits[span->index] = STAYS;
        } else {
            tg_span_at joined[TG_CROSS];
            put_on_level(job, joined, list_joined(job, *span, joined), tg_lowest_bit(choices));
        }
    }
    return THRONG_OK;
}

static throng_status sort_floors(sorting *job) {
    TG_TRY(list_contenders(job));
    TG_TRY(take_lowest_levels(job));
    bool has_higher = true;
    for (int32_t level = 0; has_higher; level++) {
        has_higher = false;
        for (int32_t index = 0; index < job->contenders.count; index++) {
            const tg_span_at span = job->contenders.items[index].span;
            if (solid_of(job, span)->level == level && job->visits[span.index] <= level) {
                TG_TRY(move_patch(job, span));
            }
            has_higher |= solid_of(job, span)->level > level + 1;
        }
    }
    return THRONG_OK;
}

throng_status tg_sort_into_levels(tg_columns *columns) {
    const throng_allocator *allocator = &columns->def->runtime.allocator;
    const size_t count = (size_t)columns->solid_count;
    sorting job = {.columns = columns,
                   .allocator = allocator,
                   .numbers = tg_allocate_zeroed(allocator, count, sizeof *job.numbers),
                   .visits = tg_allocate_zeroed(allocator, count, sizeof *job.visits)};
    const throng_status status =
        job.numbers != NULL && job.visits != NULL ? sort_floors(&job) : THRONG_OUT_OF_MEMORY;
    TG_RELEASE_ALL(allocator, job.numbers, job.visits, job.contenders.items, job.patch.items,
                   job.order.items);
    return status;
}
