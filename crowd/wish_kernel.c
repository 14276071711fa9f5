/* The velocity that each unit would take if it were alone, and the figure that others see of it. */
#include "crowd/course.h"
#include "crowd/prefetch.h"

#include "flowfield/confine.h"

/* In seconds of patience. A restless unit gives up its lane, a pushy one starts to squeeze past
 * those who block it head on, and a desperate one will pass right through them. */
#define RESTLESS 1.0F
#define PUSHY 2.5F
#define DESPERATE 5.0F

/* Bearing right may be just what keeps a unit from its door, so the desperate stop doing it. */
TG_ALWAYS_INLINE tg_lanes alarm_of(const tg_units *unit) {
    return lanes_where(lanes_below(unit->patience, DESPERATE), unit->alarm);
}

/* As tg_step_is_open, for the step nearest to a direction. */
TG_ALWAYS_INLINE tg_mask leads_into_wall(const tg_units *unit, tg_vectors direction) {
    const tg_mask always = mask_all(true);
    const tg_mask along_x[3] = {lanes_below(direction.x, -0.2F), always,
                                lanes_above(direction.x, 0.2F)};
    const tg_mask along_y[3] = {lanes_below(direction.y, -0.2F), always,
                                lanes_above(direction.y, 0.2F)};
    tg_mask is_shut = mask_all(false);
#pragma GCC unroll 9
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const tg_mask touches = mask_and(along_x[side % 3], along_y[side / 3]);
        is_shut = mask_or(is_shut, mask_and(touches, tg_side_is_shut(unit, side)));
    }
    return is_shut;
}

/* Returns the wishes, with those of marchers filled in. */
TG_ALWAYS_INLINE tg_vectors march(const tg_outlook *outlook, int32_t first, const tg_units *unit,
                                  tg_vectors of_cell, tg_vectors given) {
    const tg_lanes guide = lanes_load(outlook->guides + first);
    const tg_mask marches = lanes_above(guide, TG_GUIDE_NONE);
    if (mask_bits(marches) == 0) {
        return given;
    }
    /* Away from walls a cell's own direction will do, since acceleration smooths it. */
    const tg_vectors along_field = vectors_select(unit->is_in_the_open, of_cell, given);
    const tg_stretch stretch = tg_load_stretch(outlook, first);
    const tg_course course =
        tg_follow_lane(unit, &stretch, lanes_are(guide, TG_GUIDE_SPINE), along_field);
    float progress[TG_LANES];
    lanes_store(progress, lanes_select(marches, course.progress, unit->progress));
    for (int32_t lane = 0; lane < tg_min(outlook->count - first, TG_LANES); lane++) {
        outlook->units[first + lane]->progress = progress[lane];
    }
    tg_mask keeps_lane =
        mask_or(lanes_below(unit->patience, RESTLESS), lanes_above(alarm_of(unit), 0.5F));
    if (mask_bits(mask_unless(marches, unit->is_in_the_open)) != 0) {
        keeps_lane = mask_unless(keeps_lane, leads_into_wall(unit, course.direction));
    }
    const tg_vectors wish = vectors_select(
        keeps_lane, vectors_scale(course.direction, lanes_multiply(course.pace, unit->speed)),
        vectors_scale(along_field, unit->speed));
    return vectors_select(marches, wish, given);
}

/* The field's cost at the unit itself, rather than at the centre of its cell. */
TG_ALWAYS_INLINE tg_lanes queue_cost(const tg_outlook *outlook, int32_t first, const tg_units *unit,
                                     tg_vectors of_cell) {
    const tg_vectors point = tg_shift_lanes(outlook->shifts + first, unit->position);
    const tg_vectors centre = vectors_add(vectors_truncate(point), vectors_all(0.5F));
    const tg_lanes ahead = vectors_dot(of_cell, vectors_subtract(point, centre));
    return lanes_where(mask_and(lanes_are(unit->mode, TG_MARCHING),
                                lanes_below(unit->headway, TG_QUEUING_HEADWAY)),
                       lanes_subtract(lanes_load(outlook->costs + first), ahead));
}

/* A group could sweep its idle friends all the way to its goal. So one that has been pushed two
 * cells starts to dig in, unless it is by a wall, where there may be no way round it. */
TG_ALWAYS_INLINE tg_lanes stance_of(const tg_units *unit) {
    const tg_lanes dug_in = lanes_at_least(lanes_linear(unit->lingering, 0.5F, -1), 0);
    const tg_lanes standing =
        lanes_subtract(lanes_all(TG_STANDING), lanes_where(unit->is_in_the_open, dug_in));
    return lanes_select(
        mask_or(unit->moves, unit->slips), lanes_all(TG_MOVING),
        lanes_select(lanes_are(unit->mode, TG_HOLDING), lanes_all(TG_ANCHORED), standing));
}

/* A fixed offset of a hair's breadth, which parts units that meet exactly head on or coincide. */
TG_ALWAYS_INLINE tg_vectors quirks_from(int32_t index) {
    uint32_t luck[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        luck[lane] = (uint32_t)(index + lane) * 0x9e3779b9U >> 14;
    }
    return (tg_vectors){lanes_scale(lanes_load_bits(luck, UINT8_MAX << 10), 0x1p-27F),
                        lanes_scale(lanes_load_bits(luck, UINT8_MAX), 0x1p-17F)};
}

TG_ALWAYS_INLINE void store_figures(const throng_crowd *crowd, const tg_outlook *outlook,
                                    int32_t first, const tg_units *unit, tg_vectors wish,
                                    tg_lanes cost) {
    static const float steps[TG_BLOCK] = {0, 1, 2, 3, 4, 5, 6, 7};
    const int32_t index = outlook->first + first;
    const tg_vectors position = vectors_add(unit->position, quirks_from(index));
    const tg_lanes pushiness = lanes_divide(lanes_subtract(unit->patience, lanes_all(PUSHY)),
                                            lanes_all(DESPERATE - PUSHY));
    const tg_lanes site = lanes_select(mask_unless(unit->is_loose, unit->moves),
                                       lanes_scale(unit->site, -1), unit->site);
    const tg_lanes quads[4][4] = {
        {position.x, position.y, unit->velocity.x, unit->velocity.y},
        {wish.x, wish.y, unit->radius, lanes_add(lanes_load(steps), lanes_all((float)index))},
        {lanes_load(outlook->teams + first), stance_of(unit),
         lanes_select(unit->slips, lanes_all(1), lanes_clamp(pushiness, 0, 1)),
         lanes_select(unit->slips, lanes_all(0), site)},
        {alarm_of(unit), cost, unit->network, unit->crush}};
    float *rows[TG_LANES];
#pragma GCC unroll 8
    for (int32_t row = 0; row < TG_LANES; row++) {
        rows[row] = &crowd->figures.items[index + row].position.x;
    }
#pragma GCC unroll 4
    for (int32_t quad = 0; quad < 4; quad++) {
        lanes_store_quads(rows, 4 * quad, quads[quad]);
    }
}

static void form_wishes(const throng_crowd *crowd, const tg_outlook *outlook, int32_t first) {
    const tg_units unit = tg_load_units(outlook->units + first);
    const uint32_t *codes = outlook->codes + first;
    const tg_vectors of_cell =
        vectors_normalise(vectors_times(tg_load_slant(codes), tg_load_quadrant(codes)));
    const tg_vectors given = vectors_load(outlook->wish_x + first, outlook->wish_y + first);
    /* One that is held up eases off, which keeps a queue calm. */
    const tg_lanes ease = lanes_select(
        unit.slips, lanes_all(1), lanes_clamp(lanes_add(unit.headway, lanes_all(0.65F)), 0.65F, 1));
    const tg_vectors wish = vectors_scale(march(outlook, first, &unit, of_cell, given), ease);
    store_figures(crowd, outlook, first, &unit, vectors_select(unit.coasts, unit.velocity, wish),
                  queue_cost(outlook, first, &unit, of_cell));
}

static void locate(const throng_crowd *crowd, int32_t first, int32_t end,
                   tg_outlook *restrict outlook) {
    outlook->first = first;
    outlook->count = tg_min(end - first, TG_BLOCK);
    float xs[TG_BLOCK];
    float ys[TG_BLOCK];
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        tg_unit *unit = &crowd->units.items[first + tg_min(lane, outlook->count - 1)];
        outlook->units[lane] = unit;
        outlook->layers[lane] = tg_unit_layer(crowd, unit);
        outlook->shifts[lane] = outlook->layers[lane]->shift;
        xs[lane] = unit->position.x;
        ys[lane] = unit->position.y;
    }
    /* All layers number their cells alike. */
    const tg_layer layer = {.frame = crowd->grid->frame};
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const float shift = outlook->shifts[lane];
        outlook->keys[lane] =
            tg_layer_key(&layer, (throng_vec2){xs[lane] + shift, ys[lane] + shift});
        outlook->guides[lane] = TG_GUIDE_NONE;
        outlook->wish_x[lane] = 0;
        outlook->wish_y[lane] = 0;
    }
}

static void clear(tg_outlook *outlook) {
    static const float nothing[sizeof(tg_station) / sizeof(float)] = {0};
    *outlook = (tg_outlook){0};
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        outlook->squads[lane] = nothing;
        outlook->stations[lane] = nothing;
        outlook->stations_ahead[lane] = nothing;
    }
}

/* Each block is located one turn early, so that its cells can be fetched meanwhile. */
void TG_KERNEL(tg_wish)(const throng_crowd *crowd, float seconds, int32_t task) {
    tg_outlook outlooks[2];
    clear(&outlooks[0]);
    clear(&outlooks[1]);
    const int32_t end = tg_task_end(crowd, task);
    locate(crowd, task * TG_UNITS_PER_TASK, end, &outlooks[0]);
    for (int32_t first = task * TG_UNITS_PER_TASK; first < end; first += TG_BLOCK) {
        tg_outlook *outlook = &outlooks[first / TG_BLOCK % 2];
        tg_outlook *next = &outlooks[1 - first / TG_BLOCK % 2];
        if (first + TG_BLOCK < end) {
            locate(crowd, first + TG_BLOCK, end, next);
            tg_prefetch_cells(crowd, next);
        }
        tg_look_about(crowd, seconds, outlook);
        tg_prefetch_units(crowd, first + 4 * TG_BLOCK);
        tg_prefetch_figures(crowd, first + 4 * TG_BLOCK);
        for (int32_t lane = 0; lane < outlook->count; lane += TG_LANES) {
            form_wishes(crowd, outlook, lane);
        }
    }
}
