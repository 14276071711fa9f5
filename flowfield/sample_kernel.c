/* Samples in batches. Each stage is a loop of its own: a processor overlaps the turns of a short
 * loop, where in one long one it would wait for each cell, root and quotient. */
#include "flowfield/confine.h"

/* Up to TG_LOOKUPS positions on their way through the stages. */
typedef struct batch {
    tg_lookups lookups;
    float xs[TG_LOOKUPS], ys[TG_LOOKUPS]; /* the points, then the wishes, then the directions */
    int32_t is_halted[TG_LOOKUPS];        /* it is off the layer, or no direction leads on */
} batch;

static void place_all(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                      batch *restrict work) {
    const tg_layer *layer = tg_field_layer(sampling.field);
    const tg_frame frame = sampling.is_in_world ? layer->frame : (tg_frame){.cell_size = 1};
    const float shift = sampling.is_in_world ? layer->shift : 0;
    const throng_vec2 end = {(float)layer->frame.width, (float)layer->frame.height};
    const int32_t columns = layer->frame.columns;
    TG_UNROLL(1)
    for (int32_t index = 0; index < count; index++) {
        const throng_vec2 unshifted = tg_to_cells(&frame, positions[index]);
        const throng_vec2 point = {unshifted.x + shift, unshifted.y + shift};
        const bool is_inside =
            (unshifted.x >= 0) & (unshifted.y >= 0) & (point.x < end.x) & (point.y < end.y);
        work->is_halted[index] = !is_inside;
        /* The others, NaN included, need only be harmless. */
        work->xs[index] = is_inside ? point.x : 0;
        work->ys[index] = is_inside ? point.y : 0;
    }
    for (int32_t index = 0; index < count; index++) {
        tg_lookup_place(columns, (throng_vec2){work->xs[index], work->ys[index]}, &work->lookups,
                        index);
    }
}

/* Gives each lookup that is inside the layer the sector of its own floor. */
static void find_floors(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                        batch *work) {
    for (int32_t index = 0; index < count; index++) {
        const throng_place place = tg_sampling_place(sampling, positions, index);
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Branch): padding only adds lookups */
        if (!work->is_halted[index]) {
            const tg_key key =
                tg_field_key(sampling.field,
                             sampling.is_in_world ? tg_field_place(sampling.field, place) : place);
            work->lookups.sectors[index] = (uint32_t)tg_key_sector(key);
        }
    }
}

/* Returns whether any is halted. */
static bool read_all(const tg_field *field, int32_t count, batch *restrict work) {
    const tg_tiling tiling = field->tiling;
    const tg_sector *sectors = tg_field_layer(field)->sectors;
    for (int32_t index = 0; index < count; index++) {
        tg_lookup_read(&tiling, sectors, &work->lookups, index);
    }
    int32_t is_any_halted = 0;
    for (int32_t index = 0; index < count; index++) {
        tg_lookup_unpack(&work->lookups, index);
        work->is_halted[index] |= !tg_lookup_leads_on(&work->lookups, index);
        is_any_halted |= work->is_halted[index];
    }
    return is_any_halted != 0;
}

static inline void store_vectors(batch *work, int32_t first, tg_vectors vectors) {
    lanes_store(work->xs + first, vectors.x);
    lanes_store(work->ys + first, vectors.y);
}

static inline void normalise_all(int32_t count, batch *work) {
    TG_UNROLL(1)
    for (int32_t first = 0; first < count; first += TG_LANES) {
        store_vectors(work, first,
                      vectors_normalise(vectors_load(work->xs + first, work->ys + first)));
    }
}

static void direct_all(throng_vec2 goal, float margin, int32_t count, batch *work) {
    for (int32_t first = 0; first < count; first += TG_LANES) {
        store_vectors(work, first, tg_lookups_wish(&work->lookups, first, goal));
    }
    normalise_all(count, work);
    for (int32_t first = 0; first < count; first += TG_LANES) {
        const tg_vectors wish = vectors_load(work->xs + first, work->ys + first);
        store_vectors(work, first, tg_lookups_confine(&work->lookups, first, wish, margin));
    }
    normalise_all(count, work);
}

/* Steers are put together a vector at a time, as four words each. */
static void write_all(const tg_field *field, const batch *work, int32_t count,
                      throng_steer *steers) {
    _Static_assert(sizeof *steers == 16 && offsetof(throng_steer, in_sight) == 12 &&
                       THRONG_STEER_MOVING == 0,
                   "the state is a word of zeros, and the flag the low byte of the next");
    /* The least float has the bits of the integer 1. It is only moved, so nothing flushes it. */
    const float true_word = tg_field_has_work(field) ? 0 : 0x1p-149F;
    float words[TG_LOOKUPS][4];
    for (int32_t first = 0; first < count; first += TG_LANES) {
        float *rows[TG_LANES];
        for (int32_t lane = 0; lane < TG_LANES; lane++) {
            rows[lane] = words[first + lane];
        }
        const tg_lanes quads[4] = {
            lanes_load(work->xs + first), lanes_load(work->ys + first), lanes_all(0),
            lanes_where(tg_load_in_sight(&work->lookups, first), lanes_all(true_word))};
        lanes_store_quads(rows, 0, quads);
    }
    memcpy(steers, words, (size_t)count * sizeof *steers);
}

static void sample_batch(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                         throng_steer *steers) {
    const tg_field *field = sampling.field;
    /* Spare lanes repeat the first position. */
    const int32_t padded = (count + TG_LANES - 1) & -TG_LANES;
    throng_vec2 copies[TG_LOOKUPS];
    for (int32_t index = 0; padded > count && index < padded; index++) {
        copies[index] = positions[index < count ? index : 0];
    }
    batch work;
    place_all(sampling, padded > count ? copies : positions, padded, &work);
    if (tg_has_levels(tg_field_layer(field))) {
        find_floors(sampling, positions, count, &work);
    }
    const bool is_any_halted = read_all(field, padded, &work);
    direct_all(field->plan.goal.box.low, sampling.margin, padded, &work);
    write_all(field, &work, count, steers);
    for (int32_t index = 0; is_any_halted && index < count; index++) {
        if (work.is_halted[index]) {
            steers[index] = tg_sample_one(sampling, positions, index);
        }
    }
}

void TG_KERNEL(tg_sample)(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                          throng_steer *steers) {
    for (int32_t left = count; left > 0; left -= TG_LOOKUPS) {
        sample_batch(sampling, positions + (count - left), tg_min(left, TG_LOOKUPS),
                     steers + (count - left));
        sampling.levels =
            sampling.levels != NULL ? sampling.levels + tg_min(left, TG_LOOKUPS) : NULL;
    }
}
