/* Animations, read back with stb's decoder. */
#include "tests/command.h"

#include "io/gif.h"

#pragma GCC diagnostic ignored "-Wunused-function"
#define STB_IMAGE_STATIC
#define STBI_ONLY_GIF
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#include <stb/stb_image.h>

typedef struct film {
    uint8_t *pixels; /* with alpha */
    int *delays;
    int width, height, frames;
} film;

static film read_film(const char *name) {
    size_t size = 0;
    char *bytes = read_whole(scratch_path(name), &size);
    film read = {0};
    int channels = 0;
    read.pixels = stbi_load_gif_from_memory((uint8_t *)bytes, (int)size, &read.delays, &read.width,
                                            &read.height, &read.frames, &channels, 4);
    REQUIRE(read.pixels != NULL, "%s does not decode", name);
    free(bytes);
    return read;
}

/* Noise fills the table of codes many times over, and the sizes end it at every width of code. */
START_TEST(frames_of_few_colours_come_back_as_they_went_in) {
    enum {
        FRAMES = 3
    };
    seed_random(_i);
    const int width = 1 + _i * 37;
    const size_t count = (size_t)width * 23;
    uint8_t *pixels = allocate(FRAMES * count, 3);
    tg_gif *gif = tg_gif_begin(width, 23);
    for (size_t pixel = 0; pixel < FRAMES * count; pixel++) {
        for (size_t channel = 0; channel < 3; channel++) {
            pixels[3 * pixel + channel] = (uint8_t)(4 + 48 * random_below(pixel < count ? 6 : 2));
        }
    }
    for (size_t frame = 0; frame < FRAMES; frame++) {
        ck_assert(tg_gif_add_frame(gif, pixels + 3 * frame * count, 7));
    }
    OK(tg_gif_write(gif, &(tg_source){.path = scratch_path("noise.gif")}));
    const film read = read_film("noise.gif");
    ck_assert(read.width == width && read.height == 23 && read.frames == FRAMES &&
              read.delays[1] == 70);
    for (size_t pixel = 0; pixel < FRAMES * count; pixel++) {
        REQUIRE(memcmp(read.pixels + 4 * pixel, pixels + 3 * pixel, 3) == 0, "pixel %zu differs",
                pixel);
    }
    tg_gif_free(gif);
    free(pixels);
    free(read.pixels);
    free(read.delays);
}
END_TEST

static double middle_of_red(film read, int frame) {
    double sum = 0;
    int count = 0;
    for (int pixel = 0; pixel < read.width * read.height; pixel++) {
        const uint8_t *colour = read.pixels + 4 * (frame * read.width * read.height + pixel);
        sum += colour[0] > colour[1] + 60 ? pixel % read.width + 0.5 : 0;
        count += colour[0] > colour[1] + 60;
    }
    return sum / count;
}

START_TEST(a_script_records_a_unit_on_its_way) {
    write_scratch_text(
        "film.txt",
        "terrain flat 20 6\nspawn a 1 3 3\nmove a 15 3\nrecord a.gif every=10 scale=10\n"
        "step 100\nterrain flat 9 9\nstep 10\nrecord absent/b.gif\n");
    const run result = run_command("sim @film.txt");
    ck_assert(result.exit_code == 2 && strstr(result.errors, "b.gif: cannot write") != NULL);
    const film read = read_film("a.gif");
    ck_assert(read.width == 200 && read.height == 60 && read.frames == 11 && read.delays[0] == 500);
    ck_assert_double_eq_tol(middle_of_red(read, 0), 30, 2);
    ck_assert_double_eq_tol(middle_of_red(read, 3), 87, 5);
    ck_assert_double_eq_tol(middle_of_red(read, 10), 150, 5);
    free(read.pixels);
    free(read.delays);
}
END_TEST

void add_animation_tests(Suite *suite) {
    TCase *group = add_case(suite, "animation");
    tcase_add_loop_test(group, frames_of_few_colours_come_back_as_they_went_in, 0, 12);
    tcase_add_test(group, a_script_records_a_unit_on_its_way);
}
