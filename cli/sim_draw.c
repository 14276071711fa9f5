/* A script's pictures and animations. */
#include "cli/sim.h"

#include "cli/film.h"

#include <stdlib.h>
#include <string.h>

typedef struct look {
    int32_t scale;
    int32_t player; /* whose fog to show */
    int32_t every;  /* ticks to a frame, or 0 for a still picture */
} look;

struct recording {
    tg_gif *gif;
    look style;
    int64_t first_tick;
    char path[];
};

static bool read_look_setting(const sim *run, const char *word, look *style) {
    const char *value = setting_of(word, "fog");
    if (value != NULL) {
        return read_whole(value, "fog", 0, THRONG_MAX_PLAYERS - 1, &style->player) &&
               (run->fog != NULL || complain("there is no fog: no unit has sight"));
    }
    value = setting_of(word, "scale");
    if (value != NULL) {
        return read_whole(value, "scale", 1, 64, &style->scale);
    }
    value = style->every > 0 ? setting_of(word, "every") : NULL;
    return value != NULL ? read_whole(value, "every", 1, 10000, &style->every)
                         : complain("unknown setting '%s'", word);
}

static bool read_look(const sim *run, line given, int32_t every, look *style) {
    *style = (look){picture_usual_scale(run->scene), NO_PLAYER, every};
    bool fine = true;
    for (int32_t index = 1; fine && index < given.count; index++) {
        fine = read_look_setting(run, given.words[index], style);
    }
    return fine;
}

/* Only a still picture has tracks. */
static bool draw_scene(const sim *run, look style, picture *canvas) {
    const throng_draw *draw = &canvas->draw;
    bool drawn = picture_begin(canvas, run->scene->grid, style.scale, THRONG_GRID_VIEW_TERRAIN);
    if (drawn && style.player != NO_PLAYER) {
        drawn = succeeded(throng_draw_fog(draw, run->scene->grid, run->fog, style.player),
                          "draw the fog");
    }
    const uint8_t alpha = track_alpha(run->spawned);
    for (int64_t index = 0; drawn && style.every == 0 && index < run->stroke_count; index++) {
        const stroke *piece = &run->strokes[index];
        draw->line(draw->user, piece->from, piece->to, group_colour(piece->group, alpha));
    }
    for (int32_t number = 0; drawn && number < run->group_count; number++) {
        const group *units = &run->groups[number];
        drawn = succeeded(throng_draw_units(draw, run->crowd, units->units, units->count,
                                            group_colour(number, 255)),
                          "draw the units");
    }
    return drawn;
}

bool do_image(sim *run, line given) {
    look style;
    picture canvas;
    return read_look(run, given, 0, &style) &&
           picture_end(&canvas, script_relative(run, given.words[0]),
                       draw_scene(run, style, &canvas));
}

bool record_frame(sim *run) {
    recording *film = run->film;
    if (film == NULL || (run->tick - film->first_tick) % film->style.every != 0) {
        return true;
    }
    picture canvas;
    return picture_end_as_frame(&canvas, &film->gif, film->style.every,
                                draw_scene(run, film->style, &canvas));
}

bool end_recording(sim *run) {
    recording *film = run->film;
    if (film == NULL) {
        return true;
    }
    const bool fine = film_end(film->gif, film->path, true);
    free(film);
    run->film = NULL;
    return fine;
}

bool do_record(sim *run, line given) {
    const char *path = script_relative(run, given.words[0]);
    look style;
    if (!is_film_path(path) || !read_look(run, given, 2, &style) || !end_recording(run) ||
        !resize(&run->film, (int64_t)(sizeof(recording) + strlen(path)), 1)) {
        return false;
    }
    *run->film = (recording){.style = style, .first_tick = run->tick};
    memcpy(run->film->path, path, strlen(path) + 1);
    return record_frame(run);
}
