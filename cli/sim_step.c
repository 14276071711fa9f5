/* Ticks, and what is recorded of them. */
#include "cli/sim.h"

#include <stdlib.h>

/* Past this many strokes, a picture is solid colour anyway. */
#define MOST_STROKES 20000000

void sim_forget(sim *run) {
    for (int32_t index = 0; index < run->group_count; index++) {
        free(run->groups[index].units);
        free(run->groups[index].members);
    }
    void *const blocks[] = {run->groups,     run->blocks, run->positions,
                            run->velocities, run->states, run->strokes};
    for (size_t index = 0; index < sizeof blocks / sizeof blocks[0]; index++) {
        free(blocks[index]);
    }
    throng_fog_destroy(run->fog);
    throng_crowd_destroy(run->crowd);
    world_close(run->scene);
    *run = (sim){.given = run->given,
                 .script_path = run->script_path,
                 .scene = run->scene,
                 .failed_expectations = run->failed_expectations,
                 .log = run->log,
                 .draws = run->draws};
}

bool read_group(sim *run, const group *units) {
    if (units->count > run->room) {
        if (!resize(&run->positions, units->count, sizeof *run->positions) ||
            !resize(&run->velocities, units->count, sizeof *run->velocities) ||
            !resize(&run->states, units->count, sizeof *run->states)) {
            return false;
        }
        run->room = units->count;
    }
    return succeeded(throng_crowd_read(run->crowd, units->units, units->count, run->positions,
                                       run->velocities, run->states),
                     "read the units");
}

throng_place place_of_unit(const sim *run, throng_unit unit) {
    throng_place place = {{0, 0}, 0};
    (void)throng_crowd_read_places(run->crowd, &unit, 1, &place, NULL);
    return place;
}

static bool move_viewer(const sim *run, throng_viewer viewer, throng_unit unit) {
    const throng_place place = place_of_unit(run, unit);
    return succeeded(throng_fog_move_viewers_at(run->fog, &viewer, &place, 1), "move a viewer");
}

/* A reversal is a turn of more than a right angle between two ticks of real movement. */
static void count_reversal(sim *run, member *unit, throng_vec2 velocity, throng_unit_state state) {
    run->moving_seconds +=
        state == THRONG_UNIT_MOVING || state == THRONG_UNIT_STUCK ? TICK_SECONDS : 0;
    if (velocity.x * velocity.x + velocity.y * velocity.y > 0.2F * 0.2F) {
        run->reversals += velocity.x * unit->heading.x + velocity.y * unit->heading.y < 0;
        unit->heading = velocity;
    }
}

static bool add_stroke(sim *run, int32_t number, throng_vec2 position, throng_vec2 velocity) {
    if (!run->draws || run->stroke_count == MOST_STROKES || (velocity.x == 0 && velocity.y == 0)) {
        return true;
    }
    if (run->stroke_count == run->stroke_capacity) {
        run->stroke_capacity = 2 * run->stroke_capacity + 4096;
        if (!resize(&run->strokes, run->stroke_capacity, sizeof *run->strokes)) {
            return false;
        }
    }
    const throng_vec2 from = {position.x - velocity.x * TICK_SECONDS,
                              position.y - velocity.y * TICK_SECONDS};
    run->strokes[run->stroke_count++] = (stroke){from, position, number};
    return true;
}

static bool record_group(sim *run, int32_t number) {
    const group *units = &run->groups[number];
    bool fine = read_group(run, units);
    for (int32_t index = 0; fine && index < units->count; index++) {
        member *unit = &units->members[index];
        const throng_vec2 position = run->positions[index];
        count_reversal(run, unit, run->velocities[index], run->states[index]);
        fine =
            add_stroke(run, number, position, run->velocities[index]) &&
            trace_unit(run, units, index) &&
            (unit->viewer.generation == 0 || move_viewer(run, unit->viewer, units->units[index]));
    }
    return fine;
}

static bool tick(sim *run) {
    const double start = clock_now();
    throng_grid_update(run->scene->grid);
    bool fine =
        succeeded(throng_flow_update(run->scene->flow, THRONG_NO_BUDGET), "update the fields") &&
        succeeded(throng_crowd_update(run->crowd, TICK_SECONDS), "update the crowd");
    run->seconds += clock_now() - start;
    run->tick++;
    run->ticks_run++;
    for (int32_t number = 0; fine && number < run->group_count; number++) {
        fine = record_group(run, number);
    }
    if (run->fog != NULL) {
        throng_fog_update(run->fog);
    }
    return fine && record_frame(run);
}

bool do_step(sim *run, line given) {
    int32_t ticks = 0;
    bool fine = read_whole(given.words[0], "TICKS", 0, 1e9, &ticks);
    for (int32_t done = 0; fine && done < ticks; done++) {
        fine = tick(run);
        show_progress("stepping", done + 1, ticks);
    }
    return fine;
}
