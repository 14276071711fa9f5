/* A player's fog as pixels. It finds changes by comparing with its own copy of the planes, so it
 * can be drawn at any rate, and across a rewind. */
#include "fog/fog.h"

#include "grid/surface.h"

struct throng_fog_texture {
    throng_allocator allocator;
    throng_fog_texture_def def;
    int32_t width, height; /* in fog cells */
    uint64_t *planes;      /* visible and explored, word by word in turn */
    float *levels;         /* by cell, as now shown */
    uint8_t *pixels;
    tg_span fading; /* holds every cell that has yet to reach its level */
    bool is_new;
};

static const tg_span nothing = {{INT32_MAX, INT32_MAX}, {-1, -1}};

throng_fog_texture_def throng_fog_texture_default_def(void) {
    return (throng_fog_texture_def){.upscale = 1, .levels = {0, 110, 255}};
}

throng_status throng_fog_texture_create(const throng_fog *fog, const throng_fog_texture_def *def,
                                        throng_fog_texture **texture) {
    if (def == NULL || texture == NULL || !tg_fog_has_player(fog, def->player) ||
        def->upscale < 1 || def->upscale > 8 || !tg_within(def->fade_seconds, 0, 1e6F)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const size_t cells = (size_t)fog->width * (size_t)fog->height;
    throng_fog_texture *made = tg_allocate(fog->allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made =
        (throng_fog_texture){.allocator = *fog->allocator,
                             .def = *def,
                             .width = fog->width,
                             .height = fog->height,
                             .planes = tg_allocate_zeroed(fog->allocator, (size_t)fog->plane_words,
                                                          2 * sizeof(uint64_t)),
                             .fading = {{0, 0}, {fog->width - 1, fog->height - 1}},
                             .is_new = true};
    made->levels = tg_allocate_zeroed(fog->allocator, cells, sizeof(float));
    made->pixels = tg_allocate(fog->allocator, cells, (size_t)def->upscale * (size_t)def->upscale);
    if (made->planes == NULL || made->levels == NULL || made->pixels == NULL) {
        throng_fog_texture_destroy(made);
        return THRONG_OUT_OF_MEMORY;
    }
    *texture = made;
    return THRONG_OK;
}

void throng_fog_texture_destroy(throng_fog_texture *texture) {
    if (texture != NULL) {
        const throng_allocator allocator = texture->allocator;
        TG_RELEASE_ALL(&allocator, texture->planes, texture->levels, texture->pixels, texture);
    }
}

static void note_changes(throng_fog_texture *texture, const throng_fog *fog) {
    const tg_fog_player *player = &fog->players[texture->def.player];
    for (int32_t word = 0; word < fog->plane_words; word++) {
        uint64_t *known = &texture->planes[(ptrdiff_t)word * 2];
        const uint64_t changed =
            (known[0] ^ player->visible[word]) | (known[1] ^ player->explored[word]);
        if (changed != 0) {
            const throng_cell first = {word % fog->row_words * TG_WORD, word / fog->row_words};
            texture->fading = tg_span_including(
                texture->fading, (throng_cell){first.x + tg_lowest_bit(changed), first.y});
            texture->fading = tg_span_including(
                texture->fading, (throng_cell){first.x + tg_highest_bit(changed), first.y});
            known[0] = player->visible[word];
            known[1] = player->explored[word];
        }
    }
}

static void fade(throng_fog_texture *texture, const throng_fog *fog, float step) {
    const tg_span cells = texture->fading;
    texture->fading = nothing;
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            float *level = &texture->levels[y * texture->width + x];
            const float wanted =
                texture->def
                    .levels[tg_visibility_of(fog, texture->def.player, (throng_cell){x, y})];
            *level = tg_clamp_float(wanted, *level - step, *level + step);
            if (*level != wanted) {
                texture->fading = tg_span_including(texture->fading, (throng_cell){x, y});
            }
        }
    }
}

/* A cell's level blends into the half of each neighbour that is nearer to it. */
static throng_area repaint(throng_fog_texture *texture, tg_span cells) {
    const int32_t scale = texture->def.upscale;
    const int32_t left = tg_max(cells.low.x * scale - scale / 2, 0);
    const int32_t top = tg_max(cells.low.y * scale - scale / 2, 0);
    const int32_t right = tg_min((cells.high.x + 1) * scale + scale / 2, texture->width * scale);
    const int32_t bottom = tg_min((cells.high.y + 1) * scale + scale / 2, texture->height * scale);
    for (int32_t y = top; y < bottom; y++) {
        uint8_t *row = texture->pixels + (ptrdiff_t)y * texture->width * scale;
        for (int32_t x = left; x < right; x++) {
            const throng_vec2 point = {((float)x + 0.5F) / (float)scale,
                                       ((float)y + 0.5F) / (float)scale};
            row[x] = (uint8_t)(tg_surface_at(texture->levels, texture->width, texture->width,
                                             texture->height, point) +
                               0.5F);
        }
    }
    return (throng_area){left, top, right - left, bottom - top};
}

throng_status throng_fog_texture_update(throng_fog_texture *texture, const throng_fog *fog,
                                        float seconds, throng_fog_pixels *pixels) {
    if (texture == NULL || pixels == NULL || !tg_fog_has_player(fog, texture->def.player) ||
        fog->width != texture->width || fog->height != texture->height || !(seconds >= 0)) {
        return THRONG_INVALID_ARGUMENT;
    }
    note_changes(texture, fog);
    const tg_span cells = texture->fading;
    const bool at_once = texture->is_new || seconds >= texture->def.fade_seconds;
    fade(texture, fog, at_once ? 255 : 255 * seconds / texture->def.fade_seconds);
    texture->is_new = false;
    *pixels = (throng_fog_pixels){texture->pixels, texture->width * texture->def.upscale,
                                  texture->height * texture->def.upscale,
                                  cells.high.x >= 0 ? repaint(texture, cells)
                                                    : (throng_area){0, 0, 0, 0}};
    return THRONG_OK;
}
