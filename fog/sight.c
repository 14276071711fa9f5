/* The cells that one viewer sees, a row of bits at a time. Each stage is inlined, so that the
 * usual viewshed, one word wide, has no inner loops. */
#include "fog/canvas.h"

TG_ALWAYS_INLINE void draw_disc(const tg_canvas *view, int32_t words, int32_t range_squared) {
    const int32_t middle = view->shape.side / 2;
    for (int32_t out = 0, half = middle; out <= middle; out++) {
        while (half * half + out * out > range_squared) {
            half--;
        }
        for (int32_t word = 0; word < words; word++) {
            view->low[(middle - out) * words + word] = view->low[(middle + out) * words + word] =
                words == 1 ? tg_bit_range(middle - half, middle + half + 1)
                           : tg_bits_between(middle - half, middle + half, word);
        }
    }
}

static void clip_to_map(const tg_canvas *view, tg_span cells) {
    const tg_viewshed shape = view->shape;
    for (int32_t word = 0; word < shape.words; word++) {
        const uint64_t columns =
            tg_bits_between(cells.low.x - shape.corner.x, cells.high.x - shape.corner.x, word);
        for (int32_t row = 0; row < shape.side; row++) {
            const int32_t y = shape.corner.y + row;
            view->low[row * shape.words + word] &=
                y >= cells.low.y && y <= cells.high.y ? columns : 0;
        }
    }
}

static bool has_high_ground(const throng_fog *fog, tg_span cells, float eye) {
    for (int32_t row = cells.low.y / TG_FOG_BLOCK; row <= cells.high.y / TG_FOG_BLOCK; row++) {
        const float *highest = &fog->highest[row * tg_fog_block_columns(fog)];
        for (int32_t column = cells.low.x / TG_FOG_BLOCK; column <= cells.high.x / TG_FOG_BLOCK;
             column++) {
            if (highest[column] > eye) {
                return true;
            }
        }
    }
    return false;
}

TG_ALWAYS_INLINE void remove_high_ground(const throng_fog *fog, const tg_canvas *view,
                                         int32_t words, tg_span cells, float eye) {
    tg_above_function *cells_above = TG_PICK_KERNEL(fog->grid->runtime.simd, tg_cells_above);
    for (int32_t word = 0; word < words; word++) {
        const int32_t left = view->shape.corner.x + word * TG_WORD;
        const int32_t first = tg_max(left, cells.low.x);
        const int32_t count = tg_min(left + TG_WORD - 1, cells.high.x) - first + 1;
        for (int32_t y = cells.low.y; count > 0 && y <= cells.high.y; y++) {
            const uint64_t above =
                cells_above(&fog->heights[y * fog->row_words * TG_WORD + first], count, eye);
            view->low[(y - view->shape.corner.y) * words + word] &= ~(above << (first - left));
        }
    }
}

/* Returns whether any cell in range blocks sight. The viewer's own cell does so only if
 * its place there is unknown, and is then taken to be clear. */
TG_ALWAYS_INLINE bool remove_blockers(const throng_fog *fog, const tg_canvas *view, int32_t words,
                                      tg_span cells) {
    const tg_viewshed *shape = &view->shape;
    memset(view->clear, 0, tg_viewshed_bytes(*shape));
    uint64_t found = 0;
    for (int32_t word = 0; word < words; word++) {
        /* The two words of the map under this one. Off the map any will do, as no cell is low. */
        const int32_t x = shape->corner.x + word * TG_WORD;
        const int32_t shift = x & (TG_WORD - 1);
        const int32_t left = tg_clamp((x - shift) / TG_WORD, 0, fog->row_words - 1);
        const int32_t right = tg_clamp((x - shift) / TG_WORD + 1, 0, fog->row_words - 1);
        for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
            const uint64_t *row = &fog->blockers[y * fog->row_words];
            const int32_t at = (y - shape->corner.y) * words + word;
            const uint64_t blockers = view->low[at] & tg_bits_across(row[left], row[right], shift);
            view->clear[at] = view->low[at] ^ blockers;
            found |= blockers;
        }
    }
    const int32_t middle = shape->side / 2;
    view->clear[middle * words + middle / TG_WORD] |= tg_bit(middle % TG_WORD);
    return found != 0;
}

/* Spreads seeds through the runs of `clear` that hold them. Upwards a carry does it; downwards the
 * stride doubles. Most rows are one run, and need neither. */
static inline uint64_t fill_runs(uint64_t seeds, uint64_t clear) {
    if (((clear + (clear & (~clear + 1))) & clear) == 0) {
        return seeds != 0 ? clear : 0;
    }
    seeds |= ((clear + seeds) ^ clear) & clear;
    for (int32_t stride = 1; stride < TG_WORD; stride *= 2) {
        seeds |= seeds >> stride & clear;
        clear &= clear >> stride;
    }
    return seeds;
}

/* Lights a row from the one beside it. Returns whether that added anything. */
TG_ALWAYS_INLINE bool flood_row(uint64_t *lit, const uint64_t *beside, const uint64_t *clear,
                                int32_t words) {
    bool grew = false;
    for (int32_t word = 0; word < words; word++) {
        const uint64_t seeds = (beside[word] | (word > 0 ? lit[word - 1] >> (TG_WORD - 1) : 0)) &
                               clear[word] & ~lit[word];
        if (seeds != 0) {
            lit[word] |= fill_runs(seeds, clear[word]);
            grew = true;
        }
    }
    for (int32_t word = words - 2; grew && word >= 0; word--) {
        lit[word] |= fill_runs(lit[word + 1] << (TG_WORD - 1) & clear[word], clear[word]);
    }
    return grew;
}

/* Returns whether the light could now spread back the other way. */
TG_ALWAYS_INLINE bool flood_rows(const tg_canvas *view, int32_t words, int32_t from, int32_t to) {
    const ptrdiff_t step = (to > from ? 1 : -1) * words;
    uint64_t *lit = view->lit + from * words;
    const uint64_t *clear = view->clear + from * words;
    uint64_t backwards = 0;
    for (const uint64_t *end = view->lit + to * words; lit != end; lit += step, clear += step) {
        const bool grew = flood_row(lit + step, lit, clear + step, words);
        for (int32_t word = 0; grew && word < words; word++) {
            backwards |= lit[step + word] & clear[word] & ~lit[word];
        }
    }
    return backwards != 0;
}

TG_ALWAYS_INLINE void flood(const tg_canvas *view, int32_t words) {
    const int32_t middle = view->shape.side / 2;
    const int32_t last = view->shape.side - 1;
    memset(view->lit, 0, tg_viewshed_bytes(view->shape));
    memset(view->wide, 0, (size_t)words * sizeof(uint64_t));
    view->wide[middle / TG_WORD] = tg_bit(middle % TG_WORD);
    flood_row(view->lit + middle * words, view->wide, view->clear + middle * words, words);
    bool goes_down = flood_rows(view, words, middle, 0);
    if (flood_rows(view, words, middle, last)) {
        goes_down |= flood_rows(view, words, last, 0);
    }
    while (goes_down) {
        goes_down = flood_rows(view, words, 0, last) && flood_rows(view, words, last, 0);
    }
}

/* One word of the cells that are lit or have a lit one to their left or right. */
TG_ALWAYS_INLINE uint64_t widen(const uint64_t *row, int32_t word, int32_t words) {
    return row[word] | row[word] << 1 | row[word] >> 1 |
           (word > 0 ? row[word - 1] >> (TG_WORD - 1) : 0) |
           (word + 1 < words ? row[word + 1] << (TG_WORD - 1) : 0);
}

/* Whatever blocks sight is itself seen, if it is beside a lit cell. */
TG_ALWAYS_INLINE void light_faces(const tg_canvas *view, int32_t words) {
    const int32_t count = view->shape.side * words;
    uint64_t *wide = view->wide + words;
    for (int32_t word = 0; word < words; word++) {
        wide[word - words] = wide[count + word] = 0;
        for (int32_t row = 0; row < count; row += words) {
            wide[row + word] = widen(view->lit + row, word, words);
        }
    }
    for (int32_t at = 0; at < count; at++) {
        view->lit[at] |=
            (wide[at - words] | wide[at] | wide[at + words]) & view->low[at] & ~view->clear[at];
    }
}

TG_ALWAYS_INLINE void light_clear_cells(const tg_canvas *view, int32_t words, int32_t sight,
                                        tg_wedge *wedges) {
    if (sight == THRONG_SIGHT_LINES) {
        tg_cast_lines(view, wedges);
    } else {
        flood(view, words);
    }
}

void tg_light_canvas(const tg_canvas *view, int32_t sight, tg_wedge *wedges) {
    light_clear_cells(view, view->shape.words, sight, wedges);
    light_faces(view, view->shape.words);
}

TG_ALWAYS_INLINE uint64_t *look(const throng_fog *fog, tg_viewpoint viewpoint,
                                const tg_canvas *view, int32_t words,
                                const tg_fog_scratch *scratch) {
    const tg_span cells = tg_cells_of_viewshed(fog, view->shape);
    draw_disc(view, words, viewpoint.range_squared);
    if (tg_min(cells.high.x - cells.low.x, cells.high.y - cells.low.y) + 1 < view->shape.side) {
        clip_to_map(view, cells);
    }
    if (viewpoint.sight == THRONG_SIGHT_FLYING) {
        return view->low;
    }
    const float deck = tg_deck_under(fog, viewpoint);
    const bool is_on_ground = deck == TG_NO_FLOOR;
    const float eye =
        (is_on_ground ? *tg_fog_height(fog, viewpoint.cell) : deck) + viewpoint.eye_height;
    const bool is_hilly = has_high_ground(fog, cells, eye);
    if (is_hilly) {
        remove_high_ground(fog, view, words, cells, eye);
    }
    if (is_on_ground && tg_is_close_to_wall(fog, viewpoint)) {
        tg_look_closely(fog, viewpoint, tg_viewshed_of(viewpoint, view->low), scratch);
        return view->low;
    }
    const bool is_screened = is_on_ground && remove_blockers(fog, view, words, cells);
    if (!is_hilly && !is_screened) {
        return view->low;
    }
    light_clear_cells(view, words, viewpoint.sight, scratch->wedges.items);
    if (is_screened) {
        light_faces(view, words);
    }
    return view->lit;
}

tg_viewshed tg_find_sight(const throng_fog *fog, tg_viewpoint viewpoint, tg_fog_scratch *scratch) {
    tg_viewshed viewshed = tg_viewshed_of(viewpoint, NULL);
    if (viewshed.side == 0) {
        return viewshed;
    }
    const tg_canvas view = tg_canvas_in(scratch->words.items, viewshed);
    viewshed.bits = viewshed.words == 1 ? look(fog, viewpoint, &view, 1, scratch)
                                        : look(fog, viewpoint, &view, viewshed.words, scratch);
    return viewshed;
}
