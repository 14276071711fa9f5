/* Filling cells from a function, which is asked only near the outlines.
 *
 * Each pass halves the spacing, and guesses that a new cell is like the one that it was part of.
 * Wherever neighbours then differ both are asked, so an outline is followed wherever it leads. */
#include "navmesh/navmesh.h"

enum {
    OPEN = 1,
    ASKED = 2
};

typedef struct survey {
    const throng_sampler *sampler;
    const throng_allocator *allocator;
    const tg_frame *frame;
    uint8_t *states;
    TG_ARRAY(throng_cell) surprises; /* guessed wrong, so their neighbours are in doubt */
    int32_t spacing;
} survey;

static uint8_t *state_of(const survey *job, throng_cell cell) {
    return &job->states[tg_cell_index(job->frame, cell)];
}

/* Returns whether the guess was wrong. */
static bool ask(survey *job, throng_cell cell) {
    uint8_t *state = state_of(job, cell);
    const uint8_t guess = *state;
    if (guess < ASKED) {
        const throng_vec2 centre = tg_to_world(job->frame, tg_centre_of(cell));
        *state = job->sampler->is_free(job->sampler->user, centre) ? ASKED | OPEN : ASKED;
    }
    return ((*state ^ guess) & OPEN) != 0;
}

static throng_status confirm(survey *job, throng_cell cell) {
    return ask(job, cell) ? TG_PUSH(job->allocator, &job->surprises, cell) : THRONG_OK;
}

static throng_status compare_with_neighbours(survey *job, throng_cell cell) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const throng_cell other = {cell.x + tg_side_x(side) * job->spacing,
                                   cell.y + tg_side_y(side) * job->spacing};
        if (tg_holds_cell(job->frame, other) &&
            ((*state_of(job, cell) ^ *state_of(job, other)) & OPEN) != 0) {
            TG_TRY(confirm(job, cell));
            TG_TRY(confirm(job, other));
        }
    }
    return THRONG_OK;
}

static void guess(survey *job, bool is_first_pass) {
    const int32_t wider = 2 * job->spacing;
    for (int32_t y = 0; y < job->frame->height; y += job->spacing) {
        for (int32_t x = 0; x < job->frame->width; x += job->spacing) {
            const throng_cell cell = {x, y};
            const throng_cell whole = {x & -wider, y & -wider};
            if (is_first_pass) {
                ask(job, cell);
            } else if (!tg_same_cell(cell, whole)) {
                *state_of(job, cell) = *state_of(job, whole) & OPEN;
            }
        }
    }
}

static throng_status survey_cells(survey *job) {
    const int32_t widest = 1 << tg_highest_bit((uint64_t)tg_min(job->spacing, THRONG_MAX_SIDE));
    for (job->spacing = widest; job->spacing > 0; job->spacing /= 2) {
        guess(job, job->spacing == widest);
        for (int32_t y = 0; y < job->frame->height; y += job->spacing) {
            for (int32_t x = 0; x < job->frame->width; x += job->spacing) {
                TG_TRY(compare_with_neighbours(job, (throng_cell){x, y}));
            }
        }
        while (job->surprises.count > 0) {
            TG_TRY(compare_with_neighbours(job, job->surprises.items[--job->surprises.count]));
        }
    }
    return THRONG_OK;
}

throng_status tg_cells_sample(throng_navmesh *navmesh, const throng_sampler *sampler) {
    const tg_frame *frame = &navmesh->cells.frame;
    survey job = {.sampler = sampler,
                  .allocator = &navmesh->allocator,
                  .frame = frame,
                  .spacing = sampler->spacing};
    job.states = tg_allocate_zeroed(job.allocator, (size_t)frame->width, (size_t)frame->height);
    const throng_status status = job.states != NULL ? survey_cells(&job) : THRONG_OUT_OF_MEMORY;
    for (int32_t y = 0; status == THRONG_OK && y < frame->height; y++) {
        for (int32_t x = 0; x < frame->width; x++) {
            const int32_t sector = tg_sector_at(frame, x / TG_SECTOR, y / TG_SECTOR);
            const uint64_t is_open = *state_of(&job, (throng_cell){x, y}) & OPEN;
            navmesh->cells.rows[sector * TG_SECTOR + y % TG_SECTOR] |= is_open << x % TG_SECTOR;
        }
    }
    TG_RELEASE_ALL(job.allocator, job.states, job.surprises.items);
    return status;
}
