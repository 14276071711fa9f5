#include "grid/levels.h"

#include "grid/layer.h"

int32_t tg_list_stack(const tg_levels *levels, int32_t sector, int32_t stack[THRONG_MAX_LEVELS]) {
    int32_t depth = 0;
    for (int32_t level = 0; level < levels->count; level++) {
        stack[depth] = tg_sector_in_stack(levels, sector, level);
        depth += stack[depth] != levels->solid;
    }
    return depth;
}

bool tg_find_twins(const tg_chart *first, const tg_chart *second, uint64_t twins[TG_WINDOW]) {
    uint64_t any = twins[0] = twins[TG_WINDOW - 1] = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        twins[y] = 0;
        for (uint64_t left = (first->apron[y] | second->apron[y]) & TG_INNER_BITS; left != 0;) {
            const int32_t x = tg_take_bit(&left);
            const int32_t cell = tg_window_index(x, y);
            twins[y] |= (uint64_t)(first->owners[cell] == second->owners[cell]) << x;
        }
        any |= twins[y];
    }
    return any != 0;
}

void tg_chart_measure(tg_chart *chart, int32_t level) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        uint8_t is_own[TG_STRIDE];
        uint8_t is_shown[TG_STRIDE];
        for (int32_t x = 0; x < TG_STRIDE; x++) {
            is_own[x] = chart->owners[tg_window_index(x, y)] == level;
            is_shown[x] = chart->owners[tg_window_index(x, y)] < TG_UNSHOWN;
        }
        chart->own[y] = tg_pack_flags(is_own, TG_STRIDE) & TG_WINDOW_BITS;
        chart->apron[y] = tg_pack_flags(is_shown, TG_STRIDE) & ~chart->own[y] & TG_WINDOW_BITS;
    }
}

tg_key tg_floor_key(const tg_frame *frame, int32_t level, throng_cell cell) {
    const tg_levels *levels = frame->levels;
    const tg_key ground = tg_ground_key(frame, cell);
    const tg_key key = tg_key_on(levels, ground, level);
    if (tg_key_sector(key) == levels->solid) {
        return ground;
    }
    const tg_chart *chart = levels->charts[tg_key_sector(key)];
    return chart != NULL && tg_has_bit(chart->apron[tg_key_y(key)], tg_key_x(key))
               ? tg_key_on(levels, key, chart->owners[tg_key_index(key)])
               : key;
}

int32_t tg_level_round_corner(const tg_frame *frame, int32_t level, throng_cell from,
                              throng_cell to) {
    const tg_key key = tg_key_on(frame->levels, tg_ground_key(frame, to), level);
    const tg_chart *chart = tg_chart_of(frame, tg_key_sector(key));
    if (chart == NULL || chart->owners[tg_key_index(key)] < TG_UNSHOWN) {
        return level;
    }
    const int32_t across =
        tg_key_level(frame, tg_floor_key(frame, level, (throng_cell){to.x, from.y}));
    return across != level
               ? across
               : tg_key_level(frame, tg_floor_key(frame, level, (throng_cell){from.x, to.y}));
}

int32_t tg_settle(const tg_frame *frame, int32_t level, throng_cell cell) {
    const tg_levels *levels = frame->levels;
    if (levels == NULL) {
        return 0;
    }
    const tg_key ground = tg_ground_key(frame, cell);
    const tg_chart *bottom = levels->charts[tg_key_sector(ground)];
    if (bottom == NULL) {
        return 0;
    }
    int32_t found = level;
    while (tg_key_sector(tg_key_on(levels, ground, found)) == levels->solid) {
        found--;
    }
    const tg_chart *chart = levels->charts[tg_key_sector(tg_key_on(levels, ground, found))];
    const int32_t index = tg_key_index(ground);
    return (found == level ? chart->owners[index] : tg_landing_level(chart, bottom, index)) &
           TG_LEVEL_BITS;
}

/* A place is settled by the map's cell, which the layer's may be across a corner from. */
const tg_layer *tg_settled_view(const tg_layer *layer, int32_t level, throng_vec2 point) {
    const throng_cell cell = tg_layer_cell(layer, tg_unshift(layer, point));
    return tg_layer_round_corner(tg_layer_on(layer, tg_settle(&layer->frame, level, cell)), cell,
                                 tg_layer_cell(layer, point));
}

float tg_elevation(const tg_frame *frame, tg_key key) {
    const int32_t sector = tg_key_sector(key);
    if (tg_sector_level(frame, sector) == 0) {
        return 0;
    }
    tg_chart *const *charts = frame->levels->charts;
    return (charts[sector]->heights[tg_key_index(key)] -
            charts[tg_home_of(frame, sector)]->heights[tg_key_index(key)]) /
           frame->cell_size;
}

throng_status tg_add_stacks(const throng_allocator *allocator, const tg_frame *frame,
                            tg_keys *sectors) {
    const int32_t count = sectors->count;
    for (int32_t index = 0; frame->levels != NULL && index < count; index++) {
        int32_t stack[THRONG_MAX_LEVELS];
        const int32_t depth = tg_list_stack(frame->levels, (int32_t)sectors->items[index], stack);
        for (int32_t place = 0; depth > 1 && place < depth; place++) {
            TG_TRY(TG_PUSH(allocator, sectors, (uint32_t)stack[place]));
        }
    }
    return sectors->count > count ? tg_keys_make_set(allocator, sectors) : THRONG_OK;
}
