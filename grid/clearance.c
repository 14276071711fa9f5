/* Each wall that borders open ground stamps its limit on the cells around it. */
#include "grid/clearance.h"

#include <stdlib.h>

enum {
    CHUNK = 16, /* stamps go on in whole chunks, which compile to one vector operation */
    USUAL_SIZE_LIMIT = CHUNK - 1,
    SCRATCH_STRIDE = TG_STRIDE + CHUNK
};

static int32_t stamp_stride(int32_t reach) {
    return 2 * reach + 1 + CHUNK;
}

/* The gap, in half cells along one axis, from a disc's centre to a wall `offset` cells away. */
static int32_t gap_to_wall(int32_t offset, int32_t size) {
    const int32_t centre = size % 2;
    return tg_max(0, tg_max(2 * offset - centre, centre - 2 * offset - 2));
}

uint8_t tg_size_beside_wall(int32_t offset_x, int32_t offset_y, int32_t size_limit) {
    for (int32_t size = 1; size <= size_limit; size++) {
        const int32_t gap_x = gap_to_wall(offset_x, size);
        const int32_t gap_y = gap_to_wall(offset_y, size);
        if (gap_x * gap_x + gap_y * gap_y < size * size) {
            return (uint8_t)(size - 1);
        }
    }
    return (uint8_t)size_limit;
}

const uint8_t *tg_clearance_stamp(const tg_clearance *clearance, int32_t offset) {
    const int32_t reach = tg_clearance_reach(clearance);
    return &clearance->stamp[(reach - offset) * stamp_stride(reach) + reach];
}

throng_status tg_clearance_set_limit(tg_clearance *clearance, const throng_allocator *allocator,
                                     int32_t size_limit) {
    const int32_t reach = size_limit / 2;
    const int32_t stride = stamp_stride(reach);
    uint8_t *stamp = tg_allocate(allocator, (size_t)reach * 2 + 1, (size_t)stride);
    if (stamp == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t y = 0; y <= 2 * reach; y++) {
        for (int32_t x = 0; x < stride; x++) {
            stamp[y * stride + x] = tg_size_beside_wall(reach - x, reach - y, size_limit);
        }
    }
    tg_release(allocator, clearance->stamp);
    clearance->stamp = stamp;
    clearance->size_limit = size_limit;
    return THRONG_OK;
}

throng_status tg_clearance_init(tg_clearance *clearance, const throng_allocator *allocator,
                                const tg_frame *frame, int32_t size) {
    const size_t count = (size_t)frame->sector_count;
    clearance->windows = tg_allocate(allocator, count, TG_WINDOW_CELLS);
    clearance->revisions = tg_allocate_zeroed(allocator, count, sizeof *clearance->revisions);
    if (clearance->windows == NULL || clearance->revisions == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    return tg_clearance_set_limit(clearance, allocator, tg_max(size, USUAL_SIZE_LIMIT));
}

void tg_clearance_free(tg_clearance *clearance, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, clearance->windows, clearance->revisions, clearance->stamp);
}

static inline void lower_chunk(uint8_t *restrict sizes, const uint8_t *restrict stamp) {
    TG_UNROLL(1)
    for (int32_t x = 0; x < CHUNK; x++) {
        sizes[x] = stamp[x] < sizes[x] ? stamp[x] : sizes[x];
    }
}

/* Stamps the rows from `first` to `last` below the wall, which is in the window's coordinates and
 * may lie outside it. */
static inline void stamp_wall(const tg_clearance *clearance, throng_cell wall, int32_t first,
                              int32_t last, uint8_t *restrict scratch) {
    const int32_t reach = tg_clearance_reach(clearance);
    const int32_t stride = stamp_stride(reach);
    const int32_t last_x = tg_min(wall.x + reach, TG_WINDOW - 1);
    const int32_t last_y = tg_min(wall.y + last, TG_WINDOW - 1);
    for (int32_t x = tg_max(wall.x - reach, 0); x <= last_x; x += CHUNK) {
        for (int32_t y = tg_max(wall.y + first, 0); y <= last_y; y++) {
            lower_chunk(&scratch[y * SCRATCH_STRIDE + x],
                        &clearance->stamp[(y - wall.y + reach) * stride + x - wall.x + reach]);
        }
    }
}

static uint64_t own_open_cells(const tg_ground *ground, int32_t y) {
    return y >= 1 && y <= TG_SECTOR ? ground->open[y] & TG_INNER_BITS : 0;
}

/* The nearest wall to an open cell has open ground on its side towards that cell, in some sector.
 * So a wall stamps only the rows that it faces. The cells just off the map count as walls.
 *
 * `offset` leads from the other sector's window coordinates to this one's. */
static void stamp_sector(const tg_clearance *clearance, const tg_ground *ground, throng_cell offset,
                         uint8_t *scratch) {
    const int32_t reach = tg_clearance_reach(clearance);
    const uint64_t columns = tg_bit_range(tg_clamp(-reach - offset.x, 0, TG_WINDOW),
                                          tg_clamp(TG_WINDOW + reach - offset.x, 0, TG_WINDOW));
    const int32_t end_y = tg_min(TG_WINDOW + reach - offset.y, TG_WINDOW);
    for (int32_t y = tg_max(-reach - offset.y, 0); y < end_y; y++) {
        const uint64_t above = own_open_cells(ground, y - 1);
        const uint64_t below = own_open_cells(ground, y + 1);
        const uint64_t beside = own_open_cells(ground, y) << 1 | own_open_cells(ground, y) >> 1;
        for (uint64_t walls = (above | below | beside) & ~ground->open[y] & columns; walls != 0;) {
            const int32_t x = tg_take_bit(&walls);
            stamp_wall(clearance, (throng_cell){x + offset.x, y + offset.y},
                       -reach * tg_has_bit(above, x), reach * tg_has_bit(below, x), scratch);
        }
    }
}

typedef struct measurement {
    tg_clearance *clearance;
    const tg_layer *walls;
    const tg_keys *sectors;
} measurement;

static void measure_sector(void *context, int32_t index, int32_t worker) {
    (void)worker;
    const measurement *job = context;
    const int32_t sector = job->sectors != NULL ? (int32_t)job->sectors->items[index] : index;
    const tg_layer *walls = tg_layer_of(job->walls, sector);
    const tg_frame *frame = &walls->frame;
    const throng_cell corner = tg_window_corner(frame, sector);
    uint8_t scratch[TG_WINDOW * SCRATCH_STRIDE];
    memset(scratch, job->clearance->size_limit, sizeof scratch);
    const tg_span window = {corner, {corner.x + TG_WINDOW - 1, corner.y + TG_WINDOW - 1}};
    const tg_span near = tg_sectors_near(frame, window, tg_clearance_reach(job->clearance));
    const bool is_solid = job->walls->grounds[sector]->lightest == TG_WALL_WEIGHT;
    for (int32_t row = near.low.y; !is_solid && row <= near.high.y; row++) {
        for (int32_t column = near.low.x; column <= near.high.x; column++) {
            const throng_cell offset = {column * TG_SECTOR - 1 - corner.x,
                                        row * TG_SECTOR - 1 - corner.y};
            const int32_t other = tg_sector_of_home(frame, row * frame->columns + column);
            stamp_sector(job->clearance, &walls->sectors[other].ground, offset, scratch);
        }
    }
    uint8_t *restrict sizes = tg_clearance_window(job->clearance, sector);
    const tg_weight *weights = job->walls->sectors[sector].ground.weights;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (int32_t x = 0; x < TG_STRIDE; x++) {
            const uint8_t size = scratch[y * SCRATCH_STRIDE + x];
            sizes[y * TG_STRIDE + x] = weights[y * TG_STRIDE + x] == TG_WALL_WEIGHT ? 0 : size;
        }
    }
    if (tg_has_levels(walls) && !is_solid) {
        tg_clearance_unfold(job->clearance, walls, sector);
    }
    job->clearance->revisions[sector] = job->clearance->revision;
}

void tg_clearance_measure(tg_clearance *clearance, const throng_runtime *runtime,
                          const tg_layer *walls, const tg_keys *sectors) {
    clearance->revision++;
    measurement job = {clearance, walls, sectors};
    tg_parallel_for(runtime, measure_sector, &job,
                    sectors != NULL ? sectors->count : walls->frame.sector_count);
}
