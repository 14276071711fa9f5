/* Samples in batches. Cells are read one by one, and directions worked out a vector at a time. */
#include "flowfield/confine.h"

static throng_place place_of(tg_sampling sampling, const throng_vec2 *positions, int32_t index) {
    return (throng_place){positions[index], sampling.levels != NULL ? sampling.levels[index] : 0};
}

/* Gives a lookup that is inside the layer the key of its own floor. */
static void find_floor(tg_sampling sampling, throng_place place, tg_lookups *lookups,
                       int32_t index) {
    lookups->keys[index] = tg_field_key(
        sampling.field, sampling.is_in_world ? tg_field_place(sampling.field, place) : place);
}

/* Returns the lookups that have no direction. */
static uint64_t read_lookups(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                             tg_lookups *restrict lookups) {
    tg_layer layer = *tg_field_layer(sampling.field);
    const tg_tiling tiling = sampling.field->tiling;
    if (!sampling.is_in_world) {
        layer.frame.origin = (throng_vec2){0, 0};
        layer.frame.cell_size = 1;
        layer.shift = 0;
    }
    const throng_vec2 end = {(float)layer.frame.width, (float)layer.frame.height};
    int32_t is_inside[TG_LOOKUPS];
    throng_vec2 points[TG_LOOKUPS];
    for (int32_t index = 0; index < count; index++) {
        const throng_vec2 unshifted = tg_to_cells(&layer.frame, positions[index]);
        const throng_vec2 point = tg_shift(&layer, unshifted);
        is_inside[index] =
            (unshifted.x >= 0) & (unshifted.y >= 0) & (point.x < end.x) & (point.y < end.y);
        /* The others, NaN included, need only be harmless. */
        points[index] =
            (throng_vec2){tg_clamp_float(point.x, 0, end.x), tg_clamp_float(point.y, 0, end.y)};
    }
    for (int32_t index = 0; index < count; index++) {
        tg_lookup_place(&layer.frame, points[index], lookups, index);
    }
    for (int32_t index = 0; tg_has_levels(&layer) && index < count; index++) {
        if (is_inside[index]) {
            find_floor(sampling, place_of(sampling, positions, index), lookups, index);
        }
    }
    uint64_t halted = 0;
    for (int32_t index = 0; index < count; index++) {
        if (!is_inside[index] || !tg_lookup_read(&tiling, &layer, lookups, index)) {
            halted |= tg_bit(index);
        }
    }
    return halted;
}

static void sample_block(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                         tg_lookups *lookups, throng_steer *restrict steers) {
    const tg_field *field = sampling.field;
    uint64_t halted = read_lookups(sampling, positions, count, lookups);
    float xs[TG_LOOKUPS];
    float ys[TG_LOOKUPS];
    for (int32_t first = 0; first < count; first += TG_LANES) {
        const tg_vectors direction =
            tg_lookups_direction(lookups, first, field->plan.goal.box.low, sampling.margin);
        lanes_store(xs + first, direction.x);
        lanes_store(ys + first, direction.y);
    }
    const uint32_t trusted_sight = tg_field_has_work(field) ? 0 : TG_LOOKUP_IN_SIGHT;
    for (int32_t index = 0; index < count; index++) {
        steers[index] = (throng_steer){{xs[index], ys[index]},
                                       THRONG_STEER_MOVING,
                                       (lookups->views[index] & trusted_sight) != 0};
    }
    while (halted != 0) {
        const int32_t index = tg_take_bit(&halted);
        const throng_place place = place_of(sampling, positions, index);
        steers[index] = sampling.is_in_world
                            ? tg_field_steer_in_world(field, sampling.margin, place)
                            : tg_field_steer(field, sampling.margin, place);
    }
}

void TG_KERNEL(tg_sample)(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                          throng_steer *steers) {
    /* Spare lanes are worked on too, so they must hold something. */
    tg_lookups lookups = {0};
    for (int32_t left = count; left > 0; left -= TG_LOOKUPS) {
        sample_block(sampling, positions + (count - left), tg_min(left, TG_LOOKUPS), &lookups,
                     steers + (count - left));
        sampling.levels =
            sampling.levels != NULL ? sampling.levels + tg_min(left, TG_LOOKUPS) : NULL;
    }
}
