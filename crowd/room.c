/* Room for new units: the points of a honeycomb, taken cell by cell from a flood around
 * a centre. */
#include "crowd/crowd.h"

#include "grid/ray.h"

typedef struct packing {
    throng_crowd *crowd;
    const tg_layer *layer;
    float radius, margin;
    throng_vec2 centre; /* in the layer's cells, and a point of the honeycomb */
    int32_t wanted;
    uint8_t *seen; /* a bit per cell */
} packing;

static void try_point(const packing *job, throng_vec2 point) {
    const throng_vec2 position = tg_unshift(job->layer, point);
    if (job->crowd->points.count < job->wanted &&
        tg_distance(tg_slide(job->layer, point, point, job->margin), point) < 0x1p-9F &&
        tg_find_near(job->crowd, position, job->radius, NULL, 0) == 0) {
        TG_APPEND(&job->crowd->points, tg_to_world(&job->layer->frame, position));
    }
}

static void fill_cell(const packing *job, throng_cell cell) {
    const float pitch = 2.2F * job->radius;
    const float row_pitch = pitch * 0.866F;
    const throng_vec2 corner = {(float)cell.x - job->centre.x, (float)cell.y - job->centre.y};
    for (int32_t row = tg_floor(corner.y / row_pitch); (float)(row - 1) * row_pitch < corner.y + 1;
         row++) {
        const float stagger = row % 2 != 0 ? 0.5F : 0;
        for (int32_t column = tg_floor(corner.x / pitch) - 1;
             (float)(column - 1) * pitch < corner.x + 1; column++) {
            const throng_vec2 point =
                tg_add(job->centre,
                       (throng_vec2){((float)column + stagger) * pitch, (float)row * row_pitch});
            if (tg_same_cell(tg_cell_of(point), cell) && (row != 0 || column != 0)) {
                try_point(job, point);
            }
        }
    }
}

static throng_status visit(const packing *job, throng_cell cell, float distance) {
    if (!tg_layer_cell_is_open(job->layer, cell)) {
        return THRONG_OK;
    }
    const int32_t index = tg_cell_index(&job->layer->frame, cell);
    if (!tg_has_bit(job->seen[index / 8], index % 8)) {
        job->seen[index / 8] |= (uint8_t)tg_bit(index % 8);
        TG_TRY(TG_RESERVE_MORE(job->crowd->allocator, &job->crowd->heap, 1));
        tg_heap_push(&job->crowd->heap, distance, tg_key_of(&job->layer->frame, cell));
    }
    return THRONG_OK;
}

static throng_status flood(const packing *job) {
    tg_heap *heap = &job->crowd->heap;
    heap->count = 0;
    try_point(job, job->centre);
    TG_TRY(visit(job, tg_cell_of(job->centre), 0));
    while (job->crowd->points.count < job->wanted && heap->count > 0) {
        const float distance = tg_heap_least_priority(heap);
        const throng_cell cell = tg_key_cell(&job->layer->frame, tg_heap_pop(heap));
        fill_cell(job, cell);
        for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
            /* The straight line makes the patch round. Behind a wall, each step must
             * still count. */
            const throng_cell next = {cell.x + tg_side_x(side), cell.y + tg_side_y(side)};
            TG_TRY(
                visit(job, next,
                      tg_max_float(tg_distance(tg_centre_of(next), job->centre), distance + 0.6F)));
        }
    }
    return job->crowd->points.count == job->wanted ? THRONG_OK : THRONG_NOT_FOUND;
}

static throng_status pack(packing *job) {
    throng_crowd *crowd = job->crowd;
    TG_TRY(tg_lattice_refresh(crowd));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->points, job->wanted));
    crowd->points.count = 0;
    const size_t cells = (size_t)job->layer->frame.width * (size_t)job->layer->frame.height;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->seen, (int64_t)cells / 8 + 1));
    job->seen = memset(crowd->seen.items, 0, cells / 8 + 1);
    return flood(job);
}

throng_status throng_crowd_find_room(throng_crowd *crowd, throng_mover mover, throng_vec2 centre,
                                     int32_t count, throng_vec2 *positions) {
    if (crowd == NULL || count < 0 || count > THRONG_MAX_UNITS ||
        (count > 0 && positions == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(&crowd->grid->frame, centre));
    tg_body body;
    int32_t index = 0;
    TG_TRY(tg_crowd_provide_network(crowd, mover, &body, &index));
    const tg_network *network = tg_crowd_network(crowd, index);
    packing job = {.crowd = crowd,
                   .layer = network->layer,
                   .radius = mover.radius / crowd->grid->frame.cell_size,
                   .margin = body.margin,
                   .centre = tg_to_layer(network->layer, centre),
                   .wanted = count};
    if (!tg_set_down(network, body.margin, &job.centre)) {
        return THRONG_NOT_FOUND;
    }
    TG_TRY(pack(&job));
    for (index = 0; index < count; index++) {
        positions[index] = crowd->points.items[index];
    }
    return THRONG_OK;
}
