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

/* Part of a window that is being measured. */
typedef struct sheet {
    uint8_t sizes[TG_WINDOW * SCRATCH_STRIDE];
    tg_span span;
} sheet;

/* Stamps the rows from `first` to `last` below the wall, which is in the window's coordinates and
 * may lie outside it. */
static inline void stamp_wall(const tg_clearance *clearance, throng_cell wall, int32_t first,
                              int32_t last, sheet *restrict part) {
    const int32_t reach = tg_clearance_reach(clearance);
    const int32_t stride = stamp_stride(reach);
    const tg_span span = part->span;
    const int32_t last_x = tg_min(wall.x + reach, span.high.x);
    const int32_t last_y = tg_min(wall.y + last, span.high.y);
    for (int32_t x = tg_max(wall.x - reach, span.low.x); x <= last_x; x += CHUNK) {
        for (int32_t y = tg_max(wall.y + first, span.low.y); y <= last_y; y++) {
            lower_chunk(&part->sizes[y * SCRATCH_STRIDE + x],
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
                         sheet *part) {
    const int32_t reach = tg_clearance_reach(clearance);
    const tg_span span = part->span;
    const uint64_t columns =
        tg_bit_range(tg_clamp(span.low.x - reach - offset.x, 0, TG_WINDOW),
                     tg_clamp(span.high.x + 1 + reach - offset.x, 0, TG_WINDOW));
    const int32_t end_y = columns != 0 ? tg_min(span.high.y + 1 + reach - offset.y, TG_WINDOW) : 0;
    for (int32_t y = tg_max(span.low.y - reach - offset.y, 0); y < end_y; y++) {
        const uint64_t above = own_open_cells(ground, y - 1);
        const uint64_t below = own_open_cells(ground, y + 1);
        const uint64_t beside = own_open_cells(ground, y) << 1 | own_open_cells(ground, y) >> 1;
        for (uint64_t walls = (above | below | beside) & ~ground->open[y] & columns; walls != 0;) {
            const int32_t x = tg_take_bit(&walls);
            stamp_wall(clearance, (throng_cell){x + offset.x, y + offset.y},
                       -reach * tg_has_bit(above, x), reach * tg_has_bit(below, x), part);
        }
    }
}

/* The sectors whose walls reach a window. */
static tg_span sectors_around(const tg_clearance *clearance, const tg_frame *frame,
                              throng_cell corner) {
    const tg_span window = {corner, {corner.x + TG_WINDOW - 1, corner.y + TG_WINDOW - 1}};
    return tg_sectors_near(frame, window, tg_clearance_reach(clearance));
}

static throng_cell offset_of(int32_t column, int32_t row, throng_cell corner) {
    return (throng_cell){column * TG_SECTOR - 1 - corner.x, row * TG_SECTOR - 1 - corner.y};
}

static void stamp_window(const tg_clearance *clearance, const tg_layer *walls, int32_t sector,
                         sheet *part) {
    const tg_frame *frame = &walls->frame;
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span near = sectors_around(clearance, frame, corner);
    for (int32_t row = near.low.y; row <= near.high.y; row++) {
        for (int32_t column = near.low.x; column <= near.high.x; column++) {
            const int32_t other = tg_sector_of_home(frame, row * frame->columns + column);
            stamp_sector(clearance, &walls->sectors[other].ground, offset_of(column, row, corner),
                         part);
        }
    }
}

static void measure_span(const tg_clearance *clearance, const tg_layer *layer, int32_t sector,
                         tg_span span) {
    const tg_layer *walls = tg_layer_of(layer, sector);
    const bool is_solid = layer->grounds[sector]->lightest == TG_WALL_WEIGHT;
    sheet part;
    part.span = span;
    memset(part.sizes, clearance->size_limit, sizeof part.sizes);
    if (!is_solid) {
        stamp_window(clearance, walls, sector, &part);
    }
    uint8_t *restrict sizes = tg_clearance_window(clearance, sector);
    const tg_weight *weights = layer->sectors[sector].ground.weights;
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        for (int32_t x = span.low.x; x <= span.high.x; x++) {
            const uint8_t size = part.sizes[y * SCRATCH_STRIDE + x];
            sizes[y * TG_STRIDE + x] = weights[y * TG_STRIDE + x] == TG_WALL_WEIGHT ? 0 : size;
        }
    }
    if (tg_has_levels(walls) && !is_solid) {
        tg_clearance_unfold(clearance, walls, sector);
    }
}

/* The part of a window within reach of the cells that the latest rebuild opened or closed. If there
 * is none, its low end passes its high one. */
static tg_span find_stale_span(const tg_clearance *clearance, const tg_layer *walls,
                               int32_t sector) {
    const int32_t reach = tg_clearance_reach(clearance);
    const throng_cell corner = tg_window_corner(&walls->frame, sector);
    const tg_span near = sectors_around(clearance, &walls->frame, corner);
    tg_span turned = {{INT16_MAX, INT16_MAX}, {INT16_MIN, INT16_MIN}};
    for (int32_t row = near.low.y; row <= near.high.y; row++) {
        for (int32_t column = near.low.x; column <= near.high.x; column++) {
            const int32_t number = row * walls->frame.columns + column;
            const tg_sector *other = &walls->sectors[number];
            if (walls->revisions[number] == walls->revision && other->turned_rows != 0) {
                const throng_cell offset = offset_of(column, row, corner);
                turned = tg_span_including(
                    turned, (throng_cell){offset.x + tg_lowest_bit(other->turned_columns),
                                          offset.y + tg_lowest_bit(other->turned_rows)});
                turned = tg_span_including(
                    turned, (throng_cell){offset.x + tg_highest_bit(other->turned_columns),
                                          offset.y + tg_highest_bit(other->turned_rows)});
            }
        }
    }
    return (tg_span){{tg_max(turned.low.x - reach, 0), tg_max(turned.low.y - reach, 0)},
                     {tg_min(turned.high.x + reach, TG_WINDOW - 1),
                      tg_min(turned.high.y + reach, TG_WINDOW - 1)}};
}

typedef struct measurement {
    tg_clearance *clearance;
    const tg_layer *walls;
    const tg_keys *sectors;
    bool is_whole; /* or else it redoes only what is stale */
} measurement;

static void measure_sector(void *context, int32_t index, int32_t worker) {
    (void)worker;
    const measurement *job = context;
    const int32_t sector = job->sectors != NULL ? (int32_t)job->sectors->items[index] : index;
    const tg_span with_padding = {{0, 0}, {TG_STRIDE - 1, TG_WINDOW - 1}};
    const tg_span span =
        job->is_whole ? with_padding : find_stale_span(job->clearance, job->walls, sector);
    if (span.low.x <= span.high.x && span.low.y <= span.high.y) {
        measure_span(job->clearance, job->walls, sector, span);
    }
    job->clearance->revisions[sector] = job->clearance->revision;
}

static void measure(measurement job, const throng_runtime *runtime) {
    job.clearance->revision++;
    tg_parallel_for(runtime, measure_sector, &job,
                    job.sectors != NULL ? job.sectors->count : job.walls->frame.sector_count);
}

void tg_clearance_measure(tg_clearance *clearance, const throng_runtime *runtime,
                          const tg_layer *walls, const tg_keys *sectors) {
    measure((measurement){clearance, walls, sectors, true}, runtime);
}

void tg_clearance_follow(tg_clearance *clearance, const throng_runtime *runtime,
                         const tg_layer *walls, const tg_keys *sectors) {
    /* Across levels, a new join changes clearance where no cell has opened. */
    const bool is_whole = clearance->revision == 0 || walls->frame.levels != NULL;
    measure((measurement){clearance, walls, sectors, is_whole}, runtime);
}
