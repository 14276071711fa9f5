#include "hpa/runs.h"

/* On either side of a row, so that no glance leaves it. */
enum {
    BORDER_BYTES = sizeof(uint64_t)
};

static uint8_t *bytes_of_row(const tg_runs *runs, int32_t y) {
    return runs->bytes.items +
           (ptrdiff_t)(y - runs->sectors.low.y * TG_SECTOR + 1) * (runs->pitch / 8);
}

throng_status tg_runs_begin(tg_runs *runs, const throng_allocator *allocator, const tg_layer *layer,
                            tg_span sectors) {
    const int32_t width = (sectors.high.x - sectors.low.x + 1) * TG_SECTOR;
    const int32_t height = (sectors.high.y - sectors.low.y + 1) * TG_SECTOR;
    const int32_t row_bytes = width / 8 + 2 * BORDER_BYTES;
    TG_TRY(TG_RESERVE(allocator, &runs->bytes, (height + 2) * row_bytes));
    const int32_t top = sectors.low.y * TG_SECTOR - 1;
    runs->layer = layer;
    runs->sectors = sectors;
    runs->pitch = 8 * row_bytes;
    runs->origin = 8 * BORDER_BYTES - sectors.low.x * TG_SECTOR - top * runs->pitch;
    memset(bytes_of_row(runs, top), 0, (size_t)row_bytes);
    memset(bytes_of_row(runs, top + height + 1), 0, (size_t)row_bytes);
    return THRONG_OK;
}

/* A sector shares its first byte with the one before. */
static void copy_sector(const uint64_t *open, uint8_t *bytes, int32_t row_bytes, int32_t shift) {
    TG_UNROLL(5)
    for (int32_t y = 1; y <= TG_SECTOR; y++, bytes += row_bytes) {
        const uint64_t bits = (open[y] & TG_INNER_BITS) << shift >> 1 | *bytes;
        memcpy(bytes, &bits, sizeof bits);
    }
}

void tg_runs_read_sectors(tg_runs *runs, int32_t row) {
    const tg_layer *layer = runs->layer;
    const int32_t row_bytes = runs->pitch / 8;
    uint8_t *bytes = bytes_of_row(runs, row * TG_SECTOR);
    memset(bytes, 0, (size_t)row_bytes * TG_SECTOR);
    for (int32_t column = runs->sectors.low.x; column <= runs->sectors.high.x; column++) {
        const int32_t x = (column - runs->sectors.low.x) * TG_SECTOR;
        copy_sector(layer->grounds[row * layer->frame.columns + column]->open,
                    bytes + BORDER_BYTES + x / 8, row_bytes, x % 8);
    }
}
