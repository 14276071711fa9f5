#include "crowd/room.h"

#include "crowd/levels.h"
#include "crowd/walls.h"
#include "hpa/trial.h"

typedef struct probe {
    const throng_crowd *crowd;
    const tg_agent *agent;
    throng_place centre;
    float radius;
} probe;

static bool is_clear_of(void *context, int32_t index) {
    const probe *disc = context;
    const tg_agent *other = &disc->crowd->agents.items[index];
    /* Who will pass whom is not yet known, for a unit that has yet to be added. */
    return tg_distance(other->position, disc->centre.position) >= other->radius + disc->radius ||
           !tg_are_level(disc->crowd, disc->centre, tg_place_of(other)) ||
           (disc->agent->unit == TG_NONE ? other->collision.flies != disc->agent->collision.flies
                                         : !tg_meets(disc->crowd, disc->agent, other));
}

/* Whether an agent would overlap nobody that it meets. */
static bool is_vacant(const throng_crowd *crowd, const tg_agent *agent, throng_place centre) {
    probe disc = {crowd, agent, centre, agent->radius};
    return tg_visit_agents(crowd, tg_box_around(centre.position, agent->radius), is_clear_of,
                           &disc);
}

static bool leaves_free(void *context, int32_t index) {
    const probe *disc = context;
    const tg_agent *other = &disc->crowd->agents.items[index];
    return tg_is_moving(other) || other->order == disc->agent->order || is_clear_of(context, index);
}

bool tg_is_taken(const throng_crowd *crowd, const tg_agent *agent, throng_place centre,
                 float radius) {
    probe disc = {crowd, agent, centre, radius * (1 - 2 * TG_RESTING_OVERLAP)};
    return !tg_visit_agents(crowd, tg_box_around(centre.position, radius), leaves_free, &disc);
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
    layer = tg_layer_on(layer, from.level);
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const throng_cell cell = tg_cell_beside(from.cell, side);
        if (may_cross(layer, once_open, cell) && tg_flood_rank(flood, cell) == INFINITY) {
            const float rank = tg_round_rank(tg_distance(tg_centre_of(cell), centre), from.rank);
            TG_TRY(tg_flood_offer(flood, (tg_flooded){cell, rank, false, from.level}));
        }
    }
    return THRONG_OK;
}

/* Tries the nearest point of an open cell, and then its middle. */
static void try_landing(const throng_crowd *crowd, tg_landing *landing, const tg_layer *layer,
                        throng_cell cell) {
    const tg_agent *agent = landing->agent;
    const throng_vec2 points[2] = {
        tg_nearest_in_cell(cell, tg_shift(layer, landing->near.position)), tg_centre_of(cell)};
    for (int32_t index = 0; index < 2 && !landing->has_room; index++) {
        const throng_place place = {
            tg_unshift(layer, tg_push_clear(layer, points[index], agent->margin)),
            layer->frame.level};
        landing->has_room = is_vacant(crowd, agent, place);
        landing->place = landing->has_room || !landing->has_ground ? place : landing->place;
        landing->has_ground = true;
    }
}

throng_status tg_find_landing(throng_crowd *crowd, tg_landing *landing) {
    const tg_layer *layer = tg_layer_on(tg_agent_layer(crowd, landing->agent), landing->near.level);
    const throng_vec2 centre = tg_shift(layer, landing->near.position);
    tg_flooded next = {tg_layer_cell(layer, centre), 0, false, landing->near.level};
    TG_TRY(tg_flood_begin(&crowd->flood, crowd->allocator, layer));
    if (may_cross(layer, landing->once_open, next.cell)) {
        TG_TRY(tg_flood_offer(&crowd->flood, next));
    }
    while (!landing->has_room && tg_flood_next(&crowd->flood, landing->reach, &next)) {
        const tg_layer *view = tg_layer_on(layer, next.level);
        if (tg_layer_cell_is_open(view, next.cell)) {
            try_landing(crowd, landing, view, next.cell);
        }
        TG_TRY(spread(&crowd->flood, layer, landing->once_open, centre, next));
    }
    return THRONG_OK;
}

/* Room for new units: the points of a honeycomb, taken cell by cell from a flood. */
typedef struct muster {
    throng_crowd *crowd;
    const tg_layer *layer;
    tg_agent recruit;    /* only its size, and whether it flies */
    throng_place centre; /* in the layer's cells */
    int32_t wanted;
} muster;

static void try_point(const muster *job, throng_vec2 point, int32_t level) {
    const throng_vec2 position = tg_unshift(job->layer, point);
    if (job->crowd->places.count < job->wanted &&
        tg_can_stand(tg_layer_on(job->layer, level), point, job->recruit.margin) &&
        is_vacant(job->crowd, &job->recruit, (throng_place){position, level})) {
        const throng_place place = {tg_to_world(&job->layer->frame, position),
                                    tg_layer_at(job->layer, level, point)->frame.level};
        TG_APPEND(&job->crowd->places, place);
    }
}

static throng_status find_points(const muster *job) {
    throng_crowd *crowd = job->crowd;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->places, job->wanted));
    crowd->places.count = 0;
    const throng_vec2 centre = job->centre.position;
    try_point(job, centre, job->centre.level);
    tg_flooded next = {tg_cell_of(centre), 0, false, job->centre.level};
    TG_TRY(tg_flood_begin(&crowd->flood, crowd->allocator, job->layer));
    TG_TRY(tg_flood_offer(&crowd->flood, next));
    while (crowd->places.count < job->wanted && tg_flood_next(&crowd->flood, INFINITY, &next)) {
        tg_honeycomb comb = tg_honeycomb_in(centre, TG_SLOT_PITCH * job->recruit.radius, next.cell);
        for (throng_vec2 point; tg_honeycomb_next(&comb, &point);) {
            if (comb.row != 0 || comb.column != 1) {
                try_point(job, point, next.level);
            }
        }
        TG_TRY(spread(&crowd->flood, job->layer, NULL, centre, next));
    }
    return crowd->places.count == job->wanted ? THRONG_OK : THRONG_NOT_FOUND;
}

/* Leaves them in the crowd's `places`. */
static throng_status find_room(throng_crowd *crowd, throng_mover mover, throng_place centre,
                               int32_t count, const void *results) {
    if (crowd == NULL || count < 0 || count > THRONG_MAX_UNITS || (count > 0 && results == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_place(&crowd->grid->frame, centre));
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
                  .centre = {tg_to_layer(trial.ground->layer, centre.position), centre.level},
                  .wanted = count};
    return tg_trial_end(crowd->graph, &trial,
                        tg_set_down(trial.ground, body.margin, &job.centre) ? find_points(&job)
                                                                            : THRONG_NOT_FOUND);
}

throng_status throng_crowd_find_room(throng_crowd *crowd, throng_mover mover, throng_vec2 centre,
                                     int32_t count, throng_vec2 *positions) {
    TG_TRY(find_room(crowd, mover, (throng_place){centre, 0}, count, positions));
    for (int32_t index = 0; index < count; index++) {
        positions[index] = crowd->places.items[index].position;
    }
    return THRONG_OK;
}

throng_status throng_crowd_find_room_at(throng_crowd *crowd, throng_mover mover,
                                        throng_place centre, int32_t count, throng_place *places) {
    TG_TRY(find_room(crowd, mover, centre, count, places));
    for (int32_t index = 0; index < count; index++) {
        places[index] = crowd->places.items[index];
    }
    return THRONG_OK;
}
