/* An image that the draw interface can paint on. */
#include "throng/draw.h"

#include "base/maths.h"
#include "io/png.h"

#include <stdlib.h>
#include <string.h>

struct throng_image {
    int32_t width, height; /* in pixels */
    int32_t scale;
    throng_vec2 origin;
    float pixels_per_unit;
    uint8_t pixels[]; /* red, green, blue */
};

throng_status throng_image_create(const throng_grid *grid, int32_t scale, throng_image **image) {
    if (grid == NULL || image == NULL || scale < 1) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_grid_info map = throng_grid_describe(grid);
    if (scale > THRONG_MAX_IMAGE_SIDE / tg_max(map.width, map.height)) {
        return THRONG_LIMIT_REACHED;
    }
    const throng_image header = {map.width * scale, map.height * scale, scale, map.origin,
                                 (float)scale / map.cell_size};
    *image = calloc(sizeof header + (size_t)header.width * (size_t)header.height * 3, 1);
    if (*image == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    **image = header;
    return THRONG_OK;
}

void throng_image_destroy(throng_image *image) {
    free(image);
}

static void blend_pixel(throng_image *image, int32_t x, int32_t y, throng_colour colour,
                        float coverage) {
    if (x < 0 || y < 0 || x >= image->width || y >= image->height) {
        return;
    }
    uint8_t *pixel = &image->pixels[((ptrdiff_t)y * image->width + x) * 3];
    const uint8_t channels[3] = {colour.red, colour.green, colour.blue};
    const float share = coverage * (float)colour.alpha / 255;
    for (int32_t channel = 0; channel < 3; channel++) {
        pixel[channel] = (uint8_t)(tg_mix(pixel[channel], channels[channel], share) + 0.5F);
    }
}

static void fill_cell(void *user, throng_cell cell, throng_colour colour) {
    throng_image *image = user;
    if ((uint32_t)cell.x >= THRONG_MAX_SIDE || (uint32_t)cell.y >= THRONG_MAX_SIDE) {
        return;
    }
    for (int32_t y = 0; y < image->scale; y++) {
        for (int32_t x = 0; x < image->scale; x++) {
            blend_pixel(image, cell.x * image->scale + x, cell.y * image->scale + y, colour, 1);
        }
    }
}

/* Steps along the longer axis, sharing each step between the two pixels beside the line. Ends get
 * their fraction of a pixel, so a track of many short lines is as even as one long line. */
static void draw_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    throng_image *image = user;
    from = tg_scale(tg_subtract(from, image->origin), image->pixels_per_unit);
    to = tg_scale(tg_subtract(to, image->origin), image->pixels_per_unit);
    if (!(tg_length(from) < 1e6F && tg_length(to) < 1e6F) || tg_same_point(from, to)) {
        return;
    }
    const bool steep = fabsf(to.y - from.y) > fabsf(to.x - from.x);
    if (steep) {
        from = (throng_vec2){from.y, from.x};
        to = (throng_vec2){to.y, to.x};
    }
    const float slope = (to.y - from.y) / (to.x - from.x);
    const float first = tg_min_float(from.x, to.x);
    const float last = tg_max_float(from.x, to.x);
    for (int32_t step = tg_floor(first); step <= tg_floor(last); step++) {
        const float length = tg_min_float(last, (float)step + 1) - tg_max_float(first, (float)step);
        const float across = from.y + slope * ((float)step + 0.5F - from.x) - 0.5F;
        for (int32_t pixel = tg_floor(across); pixel <= tg_floor(across) + 1; pixel++) {
            blend_pixel(image, steep ? pixel : step, steep ? step : pixel, colour,
                        length * tg_min_float(1.3F * (1 - fabsf(across - (float)pixel)), 1));
        }
    }
}

throng_draw throng_image_draw(throng_image *image) {
    /* An arrow needs about ten pixels to be read. */
    return (throng_draw){.cell = fill_cell,
                         .line = draw_line,
                         .user = image,
                         .arrow_spacing = (9 + image->scale) / image->scale};
}

throng_image_info throng_image_describe(const throng_image *image) {
    return (throng_image_info){image->width, image->height, image->pixels};
}

throng_status throng_image_write(const char *path, const throng_image *image,
                                 throng_message *message) {
    const tg_source target = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&target, path != NULL && image != NULL));
    return tg_png_write(&target, image->pixels, image->width, image->height, TG_PNG_RGB_8);
}
