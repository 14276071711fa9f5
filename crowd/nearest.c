/* The nearest units to a place, for a game. The search goes out in rings of square blocks. Ties go
 * to the lower handle, so the answer owes nothing to how the crowd stores its units. */
#include "crowd/crowd.h"

enum {
    BLOCK = 4,       /* cells a side */
    CHART_SIDE = 64, /* in blocks; the chart wraps round */
    UNITS_PER_TASK = 64,
    /* A chart costs about as much to make, for this many agents, as a search does without one. */
    AGENTS_PER_SEARCH = 64
};

/* For each block, the teams that may have a wanted unit in it. */
typedef struct chart {
    uint32_t teams[CHART_SIDE][CHART_SIDE];
    uint32_t all_teams;
} chart;

typedef struct search {
    const throng_crowd *crowd;
    const chart *hints; /* or NULL */
    uint32_t teams, layers;
    throng_vec2 centre;
    float radius;              /* gaps are from this */
    float range;               /* it shrinks once `nearest` is full */
    throng_neighbour *nearest; /* in cells, until the end */
    int32_t capacity, count;
    tg_box box; /* of the block in hand */
} search;

throng_unit_filter throng_unit_default_filter(void) {
    return (throng_unit_filter){INFINITY, UINT32_MAX, UINT32_MAX};
}

static bool comes_before(const throng_neighbour *first, const throng_neighbour *second) {
    return first->gap != second->gap ? first->gap < second->gap
                                     : first->unit.index < second->unit.index;
}

static void keep(search *job, throng_neighbour found) {
    int32_t place = job->count;
    job->count = tg_min(job->count + 1, job->capacity);
    for (; place > 0 && comes_before(&found, &job->nearest[place - 1]); place--) {
        if (place < job->capacity) {
            job->nearest[place] = job->nearest[place - 1];
        }
    }
    if (place < job->capacity) {
        job->nearest[place] = found;
    }
    job->range = job->count == job->capacity ? job->nearest[job->count - 1].gap : job->range;
}

/* Each agent counts in the block that holds its centre. */
static bool consider(void *context, int32_t index) {
    search *job = context;
    const tg_agent *agent = &job->crowd->agents.items[index];
    const throng_vec2 position = agent->position;
    if (!tg_has_bit(job->teams, tg_team_of(job->crowd, agent)) ||
        !tg_has_bit(job->layers, agent->collision.layer) || position.x < job->box.low.x ||
        position.x >= job->box.high.x || position.y < job->box.low.y ||
        position.y >= job->box.high.y) {
        return true;
    }
    const float gap = tg_distance(position, job->centre) - agent->radius - job->radius;
    if (gap <= job->range) {
        keep(job, (throng_neighbour){tg_handle_of(job->crowd, agent), position, gap, 0});
    }
    return true;
}

static void search_block(search *job, throng_cell block, float largest_radius) {
    if (job->hints != NULL &&
        (job->hints->teams[block.y % CHART_SIDE][block.x % CHART_SIDE] & job->teams) == 0) {
        return;
    }
    job->box = tg_box_around(tg_scale(tg_centre_of(block), BLOCK), BLOCK / 2.0F);
    if (tg_box_distance(job->box, job->centre) - largest_radius - job->radius <= job->range) {
        (void)tg_visit_sorted_agents(job->crowd, job->box, consider, job);
    }
}

/* Among those that are sorted. */
static float largest_radius_in(const throng_crowd *crowd) {
    const tg_spatial_hash *hash = &crowd->hash;
    float largest = 0;
    for (int32_t tier = 0; tier < TG_TIERS; tier++) {
        largest = tg_max_float(largest, hash->tiers[tier].largest_radius);
    }
    return largest;
}

static void search_ring(search *job, throng_cell middle, int32_t ring, float largest_radius) {
    const tg_frame *frame = &job->crowd->grid->frame;
    const throng_cell last = {(frame->width - 1) / BLOCK, (frame->height - 1) / BLOCK};
    for (int32_t y = tg_max(middle.y - ring, 0); y <= tg_min(middle.y + ring, last.y); y++) {
        const bool is_whole_row = y == middle.y - ring || y == middle.y + ring;
        for (int32_t x = middle.x - ring; x <= tg_min(middle.x + ring, last.x);
             x += is_whole_row ? 1 : 2 * ring) {
            if (x >= 0) {
                search_block(job, (throng_cell){x, y}, largest_radius);
            }
        }
    }
}

/* Once the rings have taken as long as reading every agent would, it does that. */
static void search_outwards(search *job, float largest_radius) {
    const throng_crowd *crowd = job->crowd;
    const tg_box map = {{0, 0},
                        {(float)crowd->grid->frame.width, (float)crowd->grid->frame.height}};
    const throng_cell middle = tg_cell_of(tg_scale(tg_box_nearest(map, job->centre), 1.0F / BLOCK));
    const float first_range = job->range;
    job->box = map;
    for (int32_t stray = 0; stray < crowd->hash.strays.count; stray++) {
        const int32_t index = (int32_t)crowd->hash.strays.items[stray];
        (void)(index < crowd->agents.count && consider(job, index));
    }
    for (int32_t ring = 0; (float)((ring - 1) * BLOCK) - largest_radius - job->radius <= job->range;
         ring++) {
        if (4 * ring * ring > crowd->agents.count) {
            job->count = 0;
            job->range = first_range;
            job->box = map;
            for (int32_t index = 0; index < crowd->agents.count; index++) {
                (void)consider(job, index);
            }
            return;
        }
        search_ring(job, middle, ring, largest_radius);
    }
}

static void finish(const search *job) {
    const throng_crowd *crowd = job->crowd;
    for (throng_neighbour *found = job->nearest; found < job->nearest + job->count; found++) {
        found->position = tg_to_world(&crowd->grid->frame, found->position);
        found->gap *= crowd->grid->frame.cell_size;
        found->user = crowd->units.items[found->unit.index].settings.user;
    }
}

static bool is_valid(const throng_unit_filter *filter) {
    return filter != NULL && filter->range >= 0;
}

throng_status throng_crowd_find_nearest(const throng_crowd *crowd, throng_vec2 point,
                                        const throng_unit_filter *filter, throng_neighbour *nearest,
                                        int32_t capacity, int32_t *count) {
    if (crowd == NULL || !is_valid(filter) ||
        !tg_is_finite(tg_to_cells(&crowd->grid->frame, point)) || capacity < 0 ||
        (capacity > 0 && nearest == NULL) || count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_frame *frame = &crowd->grid->frame;
    search job = {.crowd = crowd,
                  .teams = filter->teams,
                  .layers = filter->layers,
                  .centre = tg_to_cells(frame, point),
                  .range = filter->range / frame->cell_size,
                  .nearest = nearest,
                  .capacity = capacity};
    if (capacity > 0) {
        search_outwards(&job, largest_radius_in(crowd));
        finish(&job);
    }
    *count = job.count;
    return THRONG_OK;
}

typedef struct lookout {
    search common; /* all that is the same for each unit */
    float largest_radius;
    const throng_unit *units;
    int32_t count;
    throng_neighbour *enemies;
} lookout;

static void look_out(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const lookout *all = context;
    for (int32_t index = task * UNITS_PER_TASK;
         index < tg_min((task + 1) * UNITS_PER_TASK, all->count); index++) {
        search job = all->common;
        const tg_agent *agent = tg_agent_of(job.crowd, (int32_t)all->units[index].index);
        job.teams &= ~(1U << tg_team_of(job.crowd, agent));
        job.centre = agent->position;
        job.radius = agent->radius;
        job.nearest = &all->enemies[index];
        *job.nearest = (throng_neighbour){.gap = INFINITY};
        if (job.hints == NULL || (job.hints->all_teams & job.teams) != 0) {
            search_outwards(&job, all->largest_radius);
            finish(&job);
        }
    }
}

static void draw_chart(const throng_crowd *crowd, uint32_t layers, chart *made) {
    memset(made, 0, sizeof *made);
    for (const tg_agent *agent = crowd->agents.items;
         agent < crowd->agents.items + crowd->agents.count; agent++) {
        const throng_cell cell = tg_cell_of(agent->position);
        const uint32_t team = (uint32_t)tg_has_bit(layers, agent->collision.layer)
                              << tg_team_of(crowd, agent);
        made->teams[cell.y / BLOCK % CHART_SIDE][cell.x / BLOCK % CHART_SIDE] |= team;
        made->all_teams |= team;
    }
}

throng_status throng_crowd_find_enemies(const throng_crowd *crowd, const throng_unit *units,
                                        int32_t count, const throng_unit_filter *filter,
                                        throng_neighbour *enemies) {
    TG_TRY(is_valid(filter) && (count == 0 || enemies != NULL) ? tg_check_units(crowd, units, count)
                                                               : THRONG_INVALID_ARGUMENT);
    lookout all = {.common = {.crowd = crowd,
                              .teams = filter->teams,
                              .layers = filter->layers,
                              .range = filter->range / crowd->grid->frame.cell_size,
                              .capacity = 1},
                   .largest_radius = largest_radius_in(crowd),
                   .units = units,
                   .count = count,
                   .enemies = enemies};
    chart hints;
    if (count > crowd->agents.count / AGENTS_PER_SEARCH) {
        draw_chart(crowd, filter->layers, &hints);
        all.common.hints = &hints;
    }
    tg_parallel_runs(&crowd->grid->runtime, look_out, &all,
                     (int32_t)tg_divide_up(count, UNITS_PER_TASK));
    return THRONG_OK;
}
