#include "crowd/room.h"

#include "crowd/walls.h"
#include "hpa/trial.h"

typedef struct probe {
    const throng_crowd *crowd;
    const tg_agent *agent;
    throng_vec2 centre;
    float radius;
} probe;

static bool is_clear_of(void *context, int32_t index) {
    const probe *disc = context;
    const tg_agent *other = &disc->crowd->agents.items[index];
    /* Who will pass whom is not yet known, for a unit that has yet to be added. */
    return tg_distance(other->position, disc->centre) >= other->radius + disc->radius ||
           (disc->agent->unit == TG_NONE ? other->collision.flies != disc->agent->collision.flies
                                         : !tg_meets(disc->crowd, disc->agent, other));
}

/* Whether an agent would overlap nobody that it meets. */
static bool is_vacant(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 centre) {
    probe disc = {crowd, agent, centre, agent->radius};
    return tg_visit_agents(crowd, tg_box_around(centre, agent->radius), is_clear_of, &disc);
}

static bool leaves_free(void *context, int32_t index) {
    const probe *disc = context;
    const tg_agent *other = &disc->crowd->agents.items[index];
    return tg_is_moving(other) || other->order == disc->agent->order || is_clear_of(context, index);
}

bool tg_is_taken(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 centre,
                 float radius) {
    probe disc = {crowd, agent, centre, radius * (1 - 2 * TG_RESTING_OVERLAP)};
    return !tg_visit_agents(crowd, tg_box_around(centre, radius), leaves_free, &disc);
}

static bool may_cross(const tg_layer *layer, const uint64_t *once_open, throng_cell cell) {
    if (!tg_holds_cell(&layer->frame, cell)) {
        return false;
    }
    const tg_key key = tg_key_of(&layer->frame, cell);
    return tg_layer_is_open(layer, key) ||
           (once_open != NULL &&
            tg_has_bit(once_open[tg_key_sector(key) * TG_WINDOW + tg_key_y(key)], tg_key_x(key)));
}

static throng_status spread(tg_flood *flood, const tg_layer *layer, const uint64_t *once_open,
                            throng_vec2 centre, tg_flooded from) {
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const throng_cell cell = tg_cell_beside(from.cell, side);
        if (may_cross(layer, once_open, cell) && tg_flood_rank(flood, cell) == INFINITY) {
            const float rank = tg_round_rank(tg_distance(tg_centre_of(cell), centre), from.rank);
            TG_TRY(tg_flood_offer(flood, (tg_flooded){cell, rank, false}));
        }
    }
    return THRONG_OK;
}

/* Tries the nearest point of an open cell, and then its middle. */
static void try_landing(const throng_crowd *crowd, tg_landing *landing, throng_cell cell) {
    const tg_agent *agent = landing->agent;
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 points[2] = {
        tg_box_nearest(tg_box_around(tg_centre_of(cell), 0.49F), tg_shift(layer, landing->near)),
        tg_centre_of(cell)};
    for (int32_t index = 0; index < 2 && !landing->has_room; index++) {
        const throng_vec2 place =
            tg_unshift(layer, tg_push_clear(layer, points[index], agent->margin));
        landing->has_room = is_vacant(crowd, agent, place);
        landing->place = landing->has_room || !landing->has_ground ? place : landing->place;
        landing->has_ground = true;
    }
}

throng_status tg_find_landing(throng_crowd *crowd, tg_landing *landing) {
    const tg_layer *layer = tg_agent_layer(crowd, landing->agent);
    const throng_vec2 centre = tg_shift(layer, landing->near);
    tg_flooded next = {tg_layer_cell(layer, centre), 0, false};
    TG_TRY(tg_flood_begin(&crowd->flood, crowd->allocator, &layer->frame));
    if (may_cross(layer, landing->once_open, next.cell)) {
        TG_TRY(tg_flood_offer(&crowd->flood, next));
    }
    while (!landing->has_room && tg_flood_next(&crowd->flood, landing->reach, &next)) {
        if (tg_layer_cell_is_open(layer, next.cell)) {
            try_landing(crowd, landing, next.cell);
        }
        TG_TRY(spread(&crowd->flood, layer, landing->once_open, centre, next));
    }
    return THRONG_OK;
}

/* Room for new units: the points of a honeycomb, taken cell by cell from a flood. */
typedef struct muster {
    throng_crowd *crowd;
    const tg_layer *layer;
    tg_agent recruit;   /* only its size, and whether it flies */
    throng_vec2 centre; /* in the layer's cells */
    int32_t wanted;
} muster;

static void try_point(const muster *job, throng_vec2 point) {
    const throng_vec2 position = tg_unshift(job->layer, point);
    if (job->crowd->points.count < job->wanted &&
        tg_can_stand(job->layer, point, job->recruit.margin) &&
        is_vacant(job->crowd, &job->recruit, position)) {
        TG_APPEND(&job->crowd->points, tg_to_world(&job->layer->frame, position));
    }
}

static throng_status find_points(const muster *job) {
    throng_crowd *crowd = job->crowd;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->points, job->wanted));
    crowd->points.count = 0;
    try_point(job, job->centre);
    tg_flooded next = {tg_cell_of(job->centre), 0, false};
    TG_TRY(tg_flood_begin(&crowd->flood, crowd->allocator, &crowd->grid->frame));
    TG_TRY(tg_flood_offer(&crowd->flood, next));
    while (crowd->points.count < job->wanted && tg_flood_next(&crowd->flood, INFINITY, &next)) {
        tg_honeycomb comb =
            tg_honeycomb_in(job->centre, TG_SLOT_PITCH * job->recruit.radius, next.cell);
        for (throng_vec2 point; tg_honeycomb_next(&comb, &point);) {
            if (comb.row != 0 || comb.column != 1) {
                try_point(job, point);
            }
        }
        TG_TRY(spread(&crowd->flood, job->layer, NULL, job->centre, next));
    }
    return crowd->points.count == job->wanted ? THRONG_OK : THRONG_NOT_FOUND;
}

throng_status throng_crowd_find_room(throng_crowd *crowd, throng_mover mover, throng_vec2 centre,
                                     int32_t count, throng_vec2 *positions) {
    if (crowd == NULL || count < 0 || count > THRONG_MAX_UNITS ||
        (count > 0 && positions == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(&crowd->grid->frame, centre));
    tg_body body;
    TG_TRY(tg_unit_body(crowd, mover, &body));
    tg_trial trial;
    TG_TRY(tg_trial_begin(crowd->graph, body, false, &trial));
    muster job = {.crowd = crowd,
                  .layer = trial.ground->layer,
                  .recruit = {.radius = mover.radius / crowd->grid->frame.cell_size,
                              .margin = body.margin,
                              .unit = TG_NONE,
                              .collision.flies = mover.movement_class == THRONG_FLYING_CLASS},
                  .centre = tg_to_layer(trial.ground->layer, centre),
                  .wanted = count};
    TG_TRY(tg_trial_end(crowd->graph, &trial,
                        tg_set_down(trial.ground, body.margin, &job.centre) ? find_points(&job)
                                                                            : THRONG_NOT_FOUND));
    for (int32_t index = 0; index < count; index++) {
        positions[index] = crowd->points.items[index];
    }
    return THRONG_OK;
}
