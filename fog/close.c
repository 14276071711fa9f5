/* Sight from close to a wall, or from inside one. A fog cell cannot tell which side of a wall such
 * a viewer is on, so it looks over the grid's cells, and sees each fog cell that it sees a part of.
 */
#include "fog/canvas.h"
#include "fog/shapes.h"

typedef struct closeup {
    const throng_fog *fog;
    tg_fine_point point;
    tg_viewshed disc; /* the fog cells that are in range and not above the eye */
    tg_canvas view;   /* of grid cells, around the eye */
    uint8_t *marks;
} closeup;

static uint64_t *word_at(const tg_canvas *view, uint64_t *layer, throng_cell cell, uint64_t *bit) {
    const int32_t x = cell.x - view->shape.corner.x;
    *bit = tg_bit(x % TG_WORD);
    return &layer[(cell.y - view->shape.corner.y) * view->shape.words + x / TG_WORD];
}

static bool is_clear(const tg_canvas *view, throng_cell cell) {
    uint64_t bit = 0;
    const uint64_t *word = word_at(view, view->clear, cell, &bit);
    return (*word & bit) != 0;
}

static void set_clear(const tg_canvas *view, throng_cell cell, bool clear) {
    uint64_t bit = 0;
    const uint64_t low = *word_at(view, view->low, cell, &bit);
    uint64_t *word = word_at(view, view->clear, cell, &bit);
    *word = clear ? *word | (bit & low) : *word & ~bit;
}

/* Sets a row of the canvas to the grid cells of one row of the disc. */
static void enlarge_row(const closeup *job, int32_t fog_y, uint64_t *row) {
    const tg_viewshed *disc = &job->disc;
    const tg_viewshed *shape = &job->view.shape;
    const int32_t scale = job->fog->def.scale;
    const int32_t end = tg_min(job->fog->grid->frame.width - shape->corner.x, shape->side);
    for (int32_t part = 0; part < disc->words; part++) {
        const int32_t left = (disc->corner.x + part * TG_WORD) * scale - shape->corner.x;
        for (uint64_t bits = disc->bits[(fog_y - disc->corner.y) * disc->words + part];
             bits != 0;) {
            const uint64_t run = tg_take_run(&bits);
            const int32_t first = left + tg_lowest_bit(run) * scale;
            const int32_t last = tg_min(left + (tg_highest_bit(run) + 1) * scale, end) - 1;
            for (int32_t word = first / TG_WORD; word <= last / TG_WORD; word++) {
                row[word] |= tg_bits_between(first, last, word);
            }
        }
    }
}

/* The grid cells under the disc's square. The canvas holds them all. */
static tg_span cells_under_disc(const closeup *job) {
    const tg_frame *frame = &job->fog->grid->frame;
    const tg_span cells = tg_cells_of_viewshed(job->fog, job->disc);
    const int32_t scale = job->fog->def.scale;
    return (tg_span){{cells.low.x * scale, cells.low.y * scale},
                     {tg_min((cells.high.x + 1) * scale, frame->width) - 1,
                      tg_min((cells.high.y + 1) * scale, frame->height) - 1}};
}

static void draw_ground(closeup *job, throng_cell eye) {
    tg_canvas *view = &job->view;
    const int32_t words = view->shape.words;
    const int32_t scale = job->fog->def.scale;
    view->shape.corner = (throng_cell){eye.x - view->shape.side / 2, eye.y - view->shape.side / 2};
    memset(view->low, 0, tg_viewshed_bytes(view->shape));
    memset(view->clear, 0, tg_viewshed_bytes(view->shape));
    const tg_span cells = cells_under_disc(job);
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        const int32_t row = (y - view->shape.corner.y) * words;
        if (y % scale == 0) {
            enlarge_row(job, y / scale, view->low + row);
        } else {
            memcpy(view->low + row, view->low + row - words, (size_t)words * sizeof(uint64_t));
        }
        for (int32_t word = 0; word < words; word++) {
            view->clear[row + word] =
                view->low[row + word] &
                ~tg_walls_from(job->fog, view->shape.corner.x + word * TG_WORD, y);
        }
    }
}

static bool is_painted(const closeup *job, throng_cell cell) {
    const tg_frame *frame = &job->fog->grid->frame;
    return tg_holds_cell(frame, cell) && tg_is_painted_wall(job->fog, tg_cell_index(frame, cell));
}

/* A painted cell is a square obstacle. */
static tg_outline square_of(throng_cell cell, tg_fine_point corners[2]) {
    corners[0] = (tg_fine_point){cell.x * TG_FINE, cell.y * TG_FINE};
    corners[1] = (tg_fine_point){corners[0].x + TG_FINE, corners[0].y + TG_FINE};
    return (tg_outline){.kind = THRONG_SHAPE_RECTANGLE, .points = {corners, 2, 2}};
}

/* The next opaque obstacle that may overlap some cells, or NULL. `overlap` is where. */
static const tg_outline *next_screen(const throng_grid *grid, int32_t *index, tg_span cells,
                                     tg_span *overlap) {
    while (*index < grid->obstacles.count) {
        const tg_outline *outline = &grid->obstacles.items[(*index)++];
        if (!outline->is_opaque || !tg_slots_in_use(&grid->obstacle_slots, *index - 1) ||
            !tg_outline_bounds(outline, &grid->frame, overlap)) {
            continue;
        }
        *overlap = (tg_span){
            {tg_max(overlap->low.x, cells.low.x), tg_max(overlap->low.y, cells.low.y)},
            {tg_min(overlap->high.x, cells.high.x), tg_min(overlap->high.y, cells.high.y)}};
        if (overlap->low.x <= overlap->high.x && overlap->low.y <= overlap->high.y) {
            return outline;
        }
    }
    return NULL;
}

/* Makes an obstacle's cells clear, unless they are painted, or else blocked. Returns whether it
 * shares any with another. */
static bool draw_screen(const closeup *job, const tg_outline *outline, tg_span cells, bool clear) {
    const throng_grid *grid = job->fog->grid;
    bool shares = false;
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        tg_outline_mark_row(outline, cells, y, job->marks);
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            const throng_cell cell = {x, y};
            if (job->marks[x] && !(clear && is_painted(job, cell))) {
                set_clear(&job->view, cell, clear);
                shares |= grid->screens[tg_cell_index(&grid->frame, cell)] > 1;
            }
        }
    }
    return shares;
}

/* Takes away the obstacles that hold the viewer, but not any others that overlap them. */
static void remove_shelters(const closeup *job) {
    const throng_grid *grid = job->fog->grid;
    const throng_cell own = tg_cell_at(job->point);
    tg_fine_point corners[2];
    const tg_outline square = square_of(own, corners);
    const bool is_screened = tg_is_screened(grid, tg_cell_index(&grid->frame, own));
    bool shares = false;
    if (is_painted(job, own) && tg_outline_holds(&square, job->point)) {
        set_clear(&job->view, own, true);
        shares = is_screened;
    }
    const tg_span window = cells_under_disc(job);
    const tg_outline *outline = NULL;
    tg_span cells;
    for (int32_t index = 0;
         is_screened && (outline = next_screen(grid, &index, window, &cells)) != NULL;) {
        shares |= tg_outline_holds(outline, job->point) && draw_screen(job, outline, cells, true);
    }
    for (int32_t index = 0;
         shares && (outline = next_screen(grid, &index, window, &cells)) != NULL;) {
        if (!tg_outline_holds(outline, job->point)) {
            draw_screen(job, outline, cells, false);
        }
    }
}

static tg_fine_point middle_of(throng_cell cell) {
    return (tg_fine_point){cell.x * TG_FINE + TG_FINE / 2, cell.y * TG_FINE + TG_FINE / 2};
}

/* The nine cells around one, by rows. */
static throng_cell neighbour_of(throng_cell cell, int32_t number) {
    return (throng_cell){cell.x + number % 3 - 1, cell.y + number / 3 - 1};
}

/* The neighbours of the viewer's cell that lie beyond an obstacle, as bits. */
static uint64_t neighbours_beyond(const tg_outline *outline, tg_fine_point point) {
    if (tg_outline_holds(outline, point)) {
        return 0;
    }
    uint64_t beyond = 0;
    for (int32_t number = 0; number < 9; number++) {
        const tg_fine_point centre = middle_of(neighbour_of(tg_cell_at(point), number));
        beyond |= (uint64_t)tg_outline_parts(outline, point, centre) << number;
    }
    return beyond;
}

static uint64_t neighbours_beyond_walls(const closeup *job) {
    const throng_cell own = tg_cell_at(job->point);
    const tg_span around = {neighbour_of(own, 0), neighbour_of(own, 8)};
    uint64_t beyond = 0;
    const tg_outline *outline = NULL;
    tg_span cells;
    for (int32_t index = 0;
         (outline = next_screen(job->fog->grid, &index, around, &cells)) != NULL;) {
        beyond |= neighbours_beyond(outline, job->point);
    }
    for (int32_t number = 0; number < 9; number++) {
        tg_fine_point corners[2];
        const tg_outline square = square_of(neighbour_of(own, number), corners);
        beyond |=
            is_painted(job, neighbour_of(own, number)) ? neighbours_beyond(&square, job->point) : 0;
    }
    return beyond;
}

/* A wall blocks every cell that it overlaps, so a viewer that touches one may be in such a cell.
 * This gives the nearest clear cell on the viewer's side, or else its own. */
static throng_cell eye_beside_wall(const closeup *job) {
    const throng_cell own = tg_cell_at(job->point);
    throng_cell eye = own;
    int32_t least = INT32_MAX;
    for (uint64_t left = tg_bit_range(0, 9) & ~neighbours_beyond_walls(job); left != 0;) {
        const throng_cell cell = neighbour_of(own, tg_take_bit(&left));
        const int32_t gap_x = middle_of(cell).x - job->point.x;
        const int32_t gap_y = middle_of(cell).y - job->point.y;
        if (is_clear(&job->view, cell) && gap_x * gap_x + gap_y * gap_y < least) {
            least = gap_x * gap_x + gap_y * gap_y;
            eye = cell;
        }
    }
    return eye;
}

/* Leaves a viewer that is wedged among walls nothing to see but them. */
static void shut_in(const tg_canvas *view, throng_cell eye) {
    for (int32_t word = 0; word < view->shape.side * view->shape.words; word++) {
        view->low[word] ^= view->clear[word];
        view->clear[word] = 0;
    }
    set_clear(view, eye, true);
}

static void step_out_of_wall(closeup *job) {
    const throng_cell own = tg_cell_at(job->point);
    remove_shelters(job);
    if (is_clear(&job->view, own)) {
        return;
    }
    const throng_cell eye = eye_beside_wall(job);
    if (tg_same_cell(eye, own)) {
        shut_in(&job->view, own);
    } else {
        draw_ground(job, eye);
        remove_shelters(job);
    }
}

/* Of 64 fog cells from a column of the canvas, those among `wanted` that have a lit grid cell. */
static uint64_t reduce_word(const closeup *job, const uint64_t *lit, int32_t left,
                            uint64_t wanted) {
    const int32_t scale = job->fog->def.scale;
    const int32_t words = job->view.shape.words;
    if (scale == 1) {
        return wanted & tg_bits_from(lit, words, left);
    }
    uint64_t seen = 0;
    while (wanted != 0) {
        const int32_t bit = tg_take_bit(&wanted);
        const uint64_t parts =
            tg_bits_from(lit, words, left + bit * scale) & tg_bit_range(0, scale);
        seen |= (uint64_t)(parts != 0) << bit;
    }
    return seen;
}

static void keep_what_is_lit(const closeup *job) {
    const tg_canvas *view = &job->view;
    const tg_viewshed *disc = &job->disc;
    const int32_t scale = job->fog->def.scale;
    const tg_span cells = cells_under_disc(job);
    for (int32_t top = cells.low.y; top <= cells.high.y; top += scale) {
        uint64_t *lit = view->lit + (top - view->shape.corner.y) * view->shape.words;
        for (int32_t row = 1; row < scale && top + row <= cells.high.y; row++) {
            for (int32_t word = 0; word < view->shape.words; word++) {
                lit[word] |= lit[row * view->shape.words + word];
            }
        }
        uint64_t *seen = disc->bits + (top / scale - disc->corner.y) * disc->words;
        for (int32_t word = 0; word < disc->words; word++) {
            const int32_t left = (disc->corner.x + word * TG_WORD) * scale - view->shape.corner.x;
            seen[word] = reduce_word(job, lit, left, seen[word]);
        }
    }
}

tg_viewshed tg_close_shape(const throng_fog *fog, tg_viewshed disc) {
    const tg_frame *frame = &fog->grid->frame;
    const int32_t reach =
        tg_min((disc.side / 2 + 1) * fog->def.scale, tg_max(frame->width, frame->height));
    return (tg_viewshed){.side = 2 * reach + 1, .words = tg_words_for(2 * reach + 1)};
}

void tg_look_closely(const throng_fog *fog, tg_viewpoint viewpoint, tg_viewshed disc,
                     const tg_fog_scratch *scratch) {
    closeup job = {fog, viewpoint.point, disc,
                   tg_canvas_in(scratch->close_words.items, tg_close_shape(fog, disc)),
                   scratch->marks.items};
    const throng_cell own = tg_cell_at(viewpoint.point);
    draw_ground(&job, own);
    if (!is_clear(&job.view, own)) {
        step_out_of_wall(&job);
    }
    tg_light_canvas(&job.view, viewpoint.sight, scratch->wedges.items);
    keep_what_is_lit(&job);
}
