#include "crowd/nearest.h"

enum {
    BLOCK = 4,            /* cells a side; the search goes out in rings of these */
    AGENTS_PER_BLOCK = 16 /* that can be read in the time that it takes to search one */
};

throng_unit_filter throng_unit_default_filter(void) {
    return (throng_unit_filter){.range = INFINITY, .teams = UINT32_MAX, .layers = UINT32_MAX};
}

static bool comes_before(const throng_neighbour *first, const throng_neighbour *second) {
    return first->gap != second->gap ? first->gap < second->gap
                                     : first->unit.index < second->unit.index;
}

static throng_neighbour for_game(const throng_crowd *crowd, throng_neighbour found) {
    const tg_frame *frame = &crowd->grid->frame;
    return (throng_neighbour){found.unit, tg_to_world(frame, found.position),
                              found.gap * frame->cell_size,
                              crowd->units.items[found.unit.index].settings.user};
}

static bool is_accepted(const tg_lookout *lookout, throng_neighbour found) {
    const throng_unit_filter *filter = lookout->filter;
    if (filter->accepts == NULL) {
        return true;
    }
    const throng_neighbour candidate = for_game(lookout->crowd, found);
    return filter->accepts(filter->context, lookout->asker, &candidate);
}

void tg_lookout_offer(tg_lookout *lookout, const tg_agent *agent, float gap) {
    const throng_neighbour found = {tg_handle_of(lookout->crowd, agent), agent->position, gap, 0};
    throng_neighbour *nearest = lookout->nearest;
    const int32_t last = lookout->capacity - 1;
    if ((lookout->count > last && !comes_before(&found, &nearest[last])) ||
        !is_accepted(lookout, found)) {
        return;
    }
    int32_t place = tg_min(lookout->count, last);
    lookout->count = place + 1;
    for (; place > 0 && comes_before(&found, &nearest[place - 1]); place--) {
        nearest[place] = nearest[place - 1];
    }
    nearest[place] = found;
    lookout->range = lookout->count > last ? nearest[last].gap : lookout->range;
}

void tg_lookout_finish(const tg_lookout *lookout) {
    for (int32_t index = 0; index < lookout->count; index++) {
        lookout->nearest[index] = for_game(lookout->crowd, lookout->nearest[index]);
    }
}

static inline void consider(tg_lookout *lookout, const tg_agent *agent) {
    if (tg_is_sought(lookout->crowd, agent, lookout->teams, lookout->filter->layers)) {
        const float gap =
            tg_gap_to(lookout, tg_distance(agent->position, lookout->centre), agent->radius);
        if (gap <= lookout->range) {
            tg_lookout_offer(lookout, agent, gap);
        }
    }
}

typedef struct ring_search {
    tg_lookout *lookout;
    float largest_radius; /* of the agents that are sorted */
    throng_cell middle;   /* a block */
    tg_box box;           /* of the block in hand */
} ring_search;

/* Each agent counts in the block that holds its centre. */
static bool consider_in_block(void *context, int32_t index) {
    const ring_search *job = context;
    const tg_agent *agent = &job->lookout->crowd->agents.items[index];
    const throng_vec2 position = agent->position;
    if (position.x >= job->box.low.x && position.x < job->box.high.x &&
        position.y >= job->box.low.y && position.y < job->box.high.y) {
        consider(job->lookout, agent);
    }
    return true;
}

static bool may_be_in_range(const ring_search *job, float distance) {
    return tg_gap_to(job->lookout, distance, job->largest_radius) <= job->lookout->range;
}

static void search_block(ring_search *job, throng_cell block) {
    job->box = tg_box_around(tg_scale(tg_centre_of(block), BLOCK), BLOCK / 2.0F);
    if (may_be_in_range(job, tg_box_distance(job->box, job->lookout->centre))) {
        (void)tg_visit_sorted_agents(job->lookout->crowd, job->box, consider_in_block, job);
    }
}

static void search_ring(ring_search *job, int32_t ring) {
    const tg_frame *frame = &job->lookout->crowd->grid->frame;
    const throng_cell middle = job->middle;
    const throng_cell last = {(frame->width - 1) / BLOCK, (frame->height - 1) / BLOCK};
    for (int32_t y = tg_max(middle.y - ring, 0); y <= tg_min(middle.y + ring, last.y); y++) {
        const bool is_whole_row = y == middle.y - ring || y == middle.y + ring;
        for (int32_t x = middle.x - ring; x <= tg_min(middle.x + ring, last.x);
             x += is_whole_row ? 1 : 2 * ring) {
            if (x >= 0) {
                search_block(job, (throng_cell){x, y});
            }
        }
    }
}

bool tg_look_nearby(tg_lookout *lookout) {
    const throng_crowd *crowd = lookout->crowd;
    const tg_spatial_hash *hash = &crowd->hash;
    const tg_box map = {{0, 0},
                        {(float)crowd->grid->frame.width, (float)crowd->grid->frame.height}};
    const throng_vec2 on_map = tg_box_nearest(map, lookout->centre);
    ring_search job = {.lookout = lookout, .middle = tg_cell_of(tg_scale(on_map, 1.0F / BLOCK))};
    for (int32_t tier = 0; tier < TG_TIERS; tier++) {
        job.largest_radius = tg_max_float(job.largest_radius, hash->tiers[tier].largest_radius);
    }
    for (int32_t stray = 0; stray < hash->strays.count; stray++) {
        if ((int32_t)hash->strays.items[stray] < crowd->agents.count) {
            consider(lookout, &crowd->agents.items[hash->strays.items[stray]]);
        }
    }
    for (int32_t ring = 0; may_be_in_range(&job, (float)((ring - 1) * BLOCK)); ring++) {
        if (4 * ring * ring * AGENTS_PER_BLOCK > crowd->agents.count) {
            return false;
        }
        search_ring(&job, ring);
    }
    return true;
}

/* Whatever has been found so far bounds the range. */
static void look_everywhere(tg_lookout *lookout) {
    lookout->count = 0;
    for (int32_t index = 0; index < lookout->crowd->agents.count; index++) {
        consider(lookout, &lookout->crowd->agents.items[index]);
    }
}

throng_status throng_crowd_find_nearest(const throng_crowd *crowd, throng_vec2 point,
                                        const throng_unit_filter *filter, throng_neighbour *nearest,
                                        int32_t capacity, int32_t *count) {
    if (crowd == NULL || !tg_filter_is_valid(filter) ||
        !tg_is_finite(tg_to_cells(&crowd->grid->frame, point)) || capacity < 0 ||
        (capacity > 0 && nearest == NULL) || count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_frame *frame = &crowd->grid->frame;
    tg_lookout lookout = {.crowd = crowd,
                          .filter = filter,
                          .teams = filter->teams,
                          .centre = tg_to_cells(frame, point),
                          .range = filter->range / frame->cell_size,
                          .nearest = nearest,
                          .capacity = capacity};
    if (capacity > 0 && !tg_look_nearby(&lookout)) {
        look_everywhere(&lookout);
    }
    tg_lookout_finish(&lookout);
    *count = lookout.count;
    return THRONG_OK;
}
