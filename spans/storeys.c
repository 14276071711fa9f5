/* Sorts floors into levels. A level shows its own floors and the eight around each, and may show no
 * two rivals: floors in one column, or side by side and not joined. The grid then gives up no cell
 * to draw its charts.
 *
 * From the bottom up, each floor takes the lowest level that will have it. Patches then move up to
 * a neighbour's level where they can, so that a deck is not cut up by what lies beneath it. */
#include "spans/spans.h"

#include "base/sort.h"

enum {
    NO_FLOOR = 0,
    AROUND = 1 + 2 * TG_COMPASS,
    SMALL_PATCH = 400, /* cells; larger ones stay on the ground, where they take no deck sectors */
    STAYS = UINT8_MAX
};

/* What is known of a floor. That of NO_FLOOR joins nothing, and has no rival. */
typedef struct node {
    uint64_t shown, barred; /* the levels that show it, and those that show a rival */
    int32_t joined[TG_COMPASS];
    int32_t column;
    bool has_rival;
    bool contends; /* it or a floor around it has a rival. All others stay on the ground */
    uint8_t visit; /* one more than the last level on which its patch was gathered, or STAYS */
} node;

typedef struct sorting {
    const throng_grid_def *def;
    const tg_column *columns;
    tg_floor_span *floors;
    node *nodes;                   /* by floor */
    TG_ARRAY(uint64_t) contenders; /* floors, with room above each for a rank */
    TG_ARRAY(int32_t) patch;
} sorting;

static inline void find_joins(const sorting *job, int32_t column, int32_t floor) {
    const float height = job->floors[floor].height;
    node own = {.column = column};
    int32_t rivals = job->columns[column].end - job->columns[column].first - 1;
    TG_UNROLL(4)
    for (int32_t side = 0; side < TG_COMPASS; side++) {
        const tg_column beside = job->columns[tg_column_beside(job->def, column, side)];
        int32_t other = beside.first;
        while (other < beside.end && fabsf(job->floors[other].height - height) > job->def->climb) {
            other++;
        }
        own.joined[side] = other < beside.end ? other : NO_FLOOR;
        rivals += beside.end - beside.first - (other < beside.end);
    }
    own.has_rival = rivals > 0;
    job->nodes[floor] = own;
}

static void find_joins_in_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const sorting job = *(const sorting *)context;
    const int32_t end = tg_column_of(job.def, 0, tg_band_end(job.def, band));
    for (int32_t column = tg_column_of(job.def, 0, band * TG_BAND_ROWS); column < end; column++) {
        for (int32_t floor = job.columns[column].first; floor < job.columns[column].end; floor++) {
            find_joins(&job, column, floor);
        }
    }
}

/* A floor and its neighbours. One across a corner counts if both ways round lead to it. */
static inline void list_around(const node *nodes, int32_t floor, int32_t around[AROUND]) {
    const int32_t *joined = nodes[floor].joined;
    around[0] = floor;
    for (int32_t side = 0; side < TG_COMPASS; side++) {
        const int32_t next = (side + 1) % TG_COMPASS;
        const int32_t corner = nodes[joined[side]].joined[next];
        around[1 + side] = joined[side];
        around[1 + TG_COMPASS + side] =
            corner == nodes[joined[next]].joined[side] ? corner : NO_FLOOR;
    }
}

/* The floors around such a one are all listed on their own account, or on that of its sides. */
static inline bool is_among_rivals(const node *nodes, int32_t floor) {
    bool is_among = true;
    for (int32_t side = 0; side < TG_COMPASS; side++) {
        is_among &= nodes[nodes[floor].joined[side]].has_rival;
    }
    return is_among;
}

static throng_status list_contenders(sorting *job, int32_t floor_count) {
    job->nodes[NO_FLOOR].contends = true; /* so that it is never listed */
    for (int32_t floor = 0; floor < floor_count; floor++) {
        if (!job->nodes[floor].has_rival) {
            continue;
        }
        int32_t around[AROUND];
        const int32_t count = is_among_rivals(job->nodes, floor) ? 1 : AROUND;
        around[0] = floor;
        if (count > 1) {
            list_around(job->nodes, floor, around);
        }
        TG_TRY(TG_RESERVE_MORE(&job->def->runtime.allocator, &job->contenders, count));
        for (int32_t place = 0; place < count; place++) {
            if (!job->nodes[around[place]].contends) {
                job->nodes[around[place]].contends = true;
                TG_APPEND(&job->contenders, (uint64_t)around[place]);
            }
        }
    }
    return THRONG_OK;
}

static inline uint64_t barred_to_any(const node *nodes, const int32_t around[AROUND]) {
    uint64_t barred = 0;
    for (int32_t place = 0; place < AROUND; place++) {
        barred |= nodes[around[place]].barred;
    }
    return barred;
}

static inline void bar_column(const sorting *job, int32_t column, int32_t spared, uint64_t levels) {
    const tg_column floors = job->columns[column];
    const uint64_t kept = job->nodes[spared].barred;
    for (node *next = job->nodes + floors.first; next < job->nodes + floors.end; next++) {
        next->barred |= levels;
    }
    job->nodes[spared].barred = kept;
}

static void show(const sorting *job, int32_t floor, uint64_t levels) {
    node *own = &job->nodes[floor];
    own->shown |= levels;
    if (own->has_rival) {
        bar_column(job, own->column, floor, levels);
        TG_UNROLL(4)
        for (int32_t side = 0; side < TG_COMPASS; side++) {
            bar_column(job, tg_column_beside(job->def, own->column, side), own->joined[side],
                       levels);
        }
    }
}

static inline void put_on_level(const sorting *job, const int32_t around[AROUND], int32_t level) {
    job->floors[around[0]].level = (uint8_t)level;
    TG_UNROLL(9)
    for (int32_t place = 0; place < AROUND; place++) {
        if ((job->nodes[around[place]].shown & tg_bit(level)) == 0) {
            show(job, around[place], tg_bit(level));
        }
    }
}

/* Floats that are not negative order as their bits do, of which the top 24 make the rank. */
static const uint64_t *order_by_height(const sorting *job) {
    uint64_t *keys = job->contenders.items;
    float lowest = INFINITY;
    for (int32_t index = 0; index < job->contenders.count; index++) {
        lowest = tg_min_float(lowest, job->floors[keys[index]].height);
    }
    for (int32_t index = 0; index < job->contenders.count; index++) {
        const float rise = fabsf(job->floors[keys[index]].height - lowest);
        uint32_t bits = 0;
        memcpy(&bits, &rise, sizeof bits);
        keys[index] |= (uint64_t)(bits >> 7) << 32;
    }
    return tg_sort_by_rank(keys, job->contenders.count);
}

static throng_status take_lowest_levels(const sorting *job, const uint64_t *order) {
    for (int32_t index = 0; index < job->contenders.count; index++) {
        int32_t around[AROUND];
        list_around(job->nodes, (int32_t)(order[index] & UINT32_MAX), around);
        const uint64_t free_levels = ~barred_to_any(job->nodes, around);
        TG_TRY(free_levels != 0 ? THRONG_OK : THRONG_LIMIT_REACHED);
        put_on_level(job, around, tg_lowest_bit(free_levels));
    }
    return THRONG_OK;
}

/* Lists the floors of one level that hang together, and finds the higher levels beside them that
 * they could all move to. A large patch of the ground is given up on, and so is any part of it. */
static throng_status gather_patch(sorting *job, int32_t first, uint64_t *choices) {
    const throng_allocator *allocator = &job->def->runtime.allocator;
    const uint8_t level = job->floors[first].level;
    uint64_t beside = 0;
    bool stays = false;
    job->patch.count = 0;
    job->nodes[first].visit = (uint8_t)(level + 1);
    TG_TRY(TG_PUSH(allocator, &job->patch, first));
    for (int32_t next = 0; next < job->patch.count && !stays; next++) {
        const int32_t *joined = job->nodes[job->patch.items[next]].joined;
        TG_TRY(TG_RESERVE_MORE(allocator, &job->patch, TG_COMPASS));
        stays = level == 0 && next > SMALL_PATCH;
        for (int32_t side = 0; side < TG_COMPASS; side++) {
            node *other = &job->nodes[joined[side]];
            if (joined[side] == NO_FLOOR) {
                continue;
            }
            if (job->floors[joined[side]].level != level) {
                beside |= tg_bit(job->floors[joined[side]].level);
            } else if (other->visit <= level) {
                other->visit = (uint8_t)(level + 1);
                TG_APPEND(&job->patch, joined[side]);
            } else {
                stays |= other->visit == STAYS;
            }
        }
    }
    *choices = stays ? 0 : beside & ~(tg_bit(level) - 1);
    return THRONG_OK;
}

static throng_status move_patch(sorting *job, int32_t first) {
    uint64_t choices = 0;
    int32_t around[AROUND];
    TG_TRY(gather_patch(job, first, &choices));
    for (int32_t index = 0; index < job->patch.count && choices != 0; index++) {
        list_around(job->nodes, job->patch.items[index], around);
        choices &= ~barred_to_any(job->nodes, around);
    }
    for (int32_t index = 0; index < job->patch.count; index++) {
        if (choices == 0) {
            job->nodes[job->patch.items[index]].visit = STAYS;
        } else {
            list_around(job->nodes, job->patch.items[index], around);
            put_on_level(job, around, tg_lowest_bit(choices));
        }
    }
    return THRONG_OK;
}

static throng_status move_patches(sorting *job, const uint64_t *order) {
    bool has_higher = true;
    for (int32_t level = 0; has_higher; level++) {
        has_higher = false;
        for (int32_t index = 0; index < job->contenders.count; index++) {
            const int32_t floor = (int32_t)(order[index] & UINT32_MAX);
            if (job->floors[floor].level == level && job->nodes[floor].visit <= level) {
                TG_TRY(move_patch(job, floor));
            }
            has_higher |= job->floors[floor].level > level + 1;
        }
    }
    return THRONG_OK;
}

static throng_status sort_floors(sorting *job, int32_t floor_count) {
    const throng_runtime *runtime = &job->def->runtime;
    tg_parallel_for(runtime, find_joins_in_band, job, tg_band_count(job->def));
    TG_TRY(list_contenders(job, floor_count));
    TG_TRY(TG_RESERVE_MORE(&runtime->allocator, &job->contenders, job->contenders.count));
    const uint64_t *order = order_by_height(job);
    TG_TRY(take_lowest_levels(job, order));
    return move_patches(job, order);
}

throng_status tg_sort_into_levels(const throng_grid_def *def, tg_floors *floors) {
    const throng_allocator *allocator = &def->runtime.allocator;
    sorting job = {.def = def,
                   .columns = floors->columns,
                   .floors = floors->items,
                   .nodes = tg_allocate_zeroed(allocator, (size_t)floors->count, sizeof(node))};
    const throng_status status =
        job.nodes != NULL ? sort_floors(&job, floors->count) : THRONG_OUT_OF_MEMORY;
    TG_RELEASE_ALL(allocator, job.nodes, job.contenders.items, job.patch.items);
    return status;
}
