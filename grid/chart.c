/* Draws the charts of one stack, from the floors in it and around it:
 *
 * 1. A floor with another too low over it is smothered.
 * 2. Floors of two levels join where they are side by side, within the climb.
 * 3. Each level borrows the floors that its own join. Where a chart could then not be flat, the
 *    floor of the lower-numbered level yields, and becomes a wall.
 * 4. Each level borrows a second ring, wherever that fits.
 *
 * Every rule is local and ignores order, so windows agree where they overlap. */
#include "grid/grid.h"

enum {
    MARGIN = TG_CHART_REACH + 1, /* from a sheaf's edge to the sector's first cell */
    SIDE = TG_SECTOR + 2 * MARGIN,
    NOBODY = TG_UNSHOWN
};

#define WITHIN_EDGE (((UINT64_C(1) << (SIDE - 2)) - 1) << 1)
#define IN_WINDOW (TG_WINDOW_BITS << (MARGIN - 1))

/* One level's cells in and around the stack. */
typedef struct tg_sheaf {
    float heights[SIDE][SIDE]; /* as laid */
    uint8_t paint[SIDE][SIDE];
    uint8_t lenders[SIDE][SIDE]; /* the level that a cell of either ring is borrowed from */
    uint64_t laid[SIDE];
    uint64_t floors[SIDE]; /* that are not smothered */
    uint64_t yielding[SIDE];
    uint64_t first_ring[SIDE], second_ring[SIDE];
} sheaf;

typedef struct drawing {
    const throng_grid *grid;
    sheaf *sheaves;
    uint64_t levels;    /* that have a sector in the stack or beside it */
    throng_cell corner; /* of the sheaves, on the map */
    const tg_chart *ground;
} drawing;

#define EACH_LEVEL(levels, level)                                                                  \
    for (int32_t level = 0; (level) < THRONG_MAX_LEVELS && (levels) >> (level) != 0; (level)++)    \
        if (tg_has_bit(levels, level))

throng_status tg_reserve_sheaves(throng_grid *grid, int32_t level_count) {
    tg_decks *decks = grid->decks;
    if (level_count > decks->sheaf_count) {
        sheaf *sheaves = tg_allocate(&grid->runtime.allocator, (size_t)level_count, sizeof(sheaf));
        TG_TRY(sheaves != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
        tg_release(&grid->runtime.allocator, decks->sheaves);
        decks->sheaves = sheaves;
        decks->sheaf_count = level_count;
    }
    return THRONG_OK;
}

static bool has(const uint64_t *rows, throng_cell cell) {
    return tg_has_bit(rows[cell.y], cell.x);
}

static void clear_sheaf(sheaf *cells) {
    memset(cells, 0, sizeof *cells);
    for (int32_t y = 0; y < SIDE; y++) {
        for (int32_t x = 0; x < SIDE; x++) {
            cells->heights[y][x] = TG_NO_FLOOR;
        }
    }
}

/* Copies the part of a sector that the sheaves cover. */
static void gather_sector(const drawing *job, int32_t level, int32_t sector) {
    const throng_grid *grid = job->grid;
    const tg_frame *frame = &grid->frame;
    const tg_deck *deck =
        level > 0 ? grid->decks->list.items[sector - tg_first_deck(frame->levels)] : NULL;
    const throng_cell first = tg_key_cell(frame, tg_make_key(sector, 1, 1));
    const int32_t x = tg_max(first.x, job->corner.x);
    const int32_t end_x = tg_min(tg_min(first.x + TG_SECTOR, job->corner.x + SIDE), frame->width);
    const int32_t end_y = tg_min(tg_min(first.y + TG_SECTOR, job->corner.y + SIDE), frame->height);
    for (int32_t y = tg_max(first.y, job->corner.y); y < end_y; y++) {
        const int32_t index = tg_cell_index(frame, (throng_cell){x, y});
        memcpy(&job->sheaves[level].heights[y - job->corner.y][x - job->corner.x],
               deck != NULL ? &deck->heights[y - first.y][x - first.x]
                            : tg_heights_from(grid, (throng_cell){x, y}),
               (size_t)(end_x - x) * sizeof(float));
        memcpy(&job->sheaves[level].paint[y - job->corner.y][x - job->corner.x],
               deck != NULL ? &deck->paint[y - first.y][x - first.x] : &grid->paint[index],
               (size_t)(end_x - x));
    }
}

static void gather(drawing *job, int32_t home) {
    const tg_frame *frame = &job->grid->frame;
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t beside = tg_sector_beside(frame, home, side);
        int32_t stack[THRONG_MAX_LEVELS];
        const int32_t depth =
            beside != TG_NO_SECTOR ? tg_list_stack(frame->levels, beside, stack) : 0;
        for (int32_t place = 0; place < depth; place++) {
            const int32_t level = tg_sector_level(frame, stack[place]);
            if (!tg_has_bit(job->levels, level)) {
                clear_sheaf(&job->sheaves[level]);
                job->levels |= tg_bit(level);
            }
            gather_sector(job, level, stack[place]);
        }
    }
}

/* Ground that is painted blocked is no floor, unless some class walks on that paint. */
static bool is_blocked_paint_a_hole(const throng_grid *grid) {
    bool is_hole = true;
    for (int32_t index = 0; index < grid->class_count; index++) {
        is_hole &= grid->classes[index].paint_costs[THRONG_PAINT_BLOCKED] == INFINITY;
    }
    return is_hole;
}

static uint64_t laid_row(const sheaf *cells, int32_t y) {
    uint8_t is_laid[64] = {0};
    for (int32_t x = 0; x < SIDE; x++) {
        is_laid[x] = cells->heights[y][x] > TG_NO_FLOOR;
    }
    return tg_pack_flags(is_laid, sizeof is_laid);
}

static uint64_t blocked_row(const sheaf *cells, int32_t y) {
    uint8_t is_blocked[64] = {0};
    for (int32_t x = 0; x < SIDE; x++) {
        is_blocked[x] = cells->paint[y][x] == THRONG_PAINT_BLOCKED;
    }
    return tg_pack_flags(is_blocked, sizeof is_blocked);
}

/* Of two floors at one height, that of the higher-numbered level is on top. */
static void smother_row(const drawing *job, int32_t y, bool has_holes) {
    const uint64_t holes = has_holes ? blocked_row(&job->sheaves[0], y) : 0;
    EACH_LEVEL(job->levels, level) {
        sheaf *upper = &job->sheaves[level];
        upper->laid[y] = laid_row(upper, y);
        upper->floors[y] = upper->laid[y] & ~(level == 0 ? holes : 0);
        EACH_LEVEL(job->levels & (tg_bit(level) - 1), other) {
            sheaf *lower = &job->sheaves[other];
            const uint64_t under = lower->laid[y] & ~(other == 0 ? holes : 0);
            for (uint64_t both = upper->laid[y] & under; both != 0;) {
                const int32_t x = tg_take_bit(&both);
                const float gap = upper->heights[y][x] - lower->heights[y][x];
                (gap >= 0 ? lower : upper)->floors[y] &=
                    ~((uint64_t)(fabsf(gap) < job->grid->decks->headroom) << x);
            }
        }
    }
}

/* A level's floor at a cell of the sheaves. */
typedef struct floor_cell {
    int32_t level;
    throng_cell cell;
} floor_cell;

static float height_of(const drawing *job, floor_cell floor) {
    return job->sheaves[floor.level].heights[floor.cell.y][floor.cell.x];
}

/* For floors side by side. A level joins a lower-numbered one only along its own edge. */
static bool are_joined(const drawing *job, floor_cell first, floor_cell second) {
    if (first.level < second.level) {
        TG_SWAP(floor_cell, first, second);
    }
    return first.level == second.level ||
           (!has(job->sheaves[first.level].floors, second.cell) &&
            fabsf(height_of(job, first) - height_of(job, second)) <= job->grid->decks->climb);
}

static bool is_own(const drawing *job, floor_cell floor) {
    const sheaf *cells = &job->sheaves[floor.level];
    return has(cells->floors, floor.cell) && !has(cells->yielding, floor.cell);
}

typedef void join_visitor(const drawing *job, floor_cell own, floor_cell borrowed);

static void visit_joins_at(const drawing *job, floor_cell edge, int32_t side, join_visitor *visit) {
    EACH_LEVEL(job->levels & (tg_bit(edge.level) - 1), level) {
        const floor_cell beside = {level, tg_cell_beside(edge.cell, side)};
        if (has(job->sheaves[level].floors, beside.cell) && are_joined(job, edge, beside)) {
            visit(job, edge, beside);
            visit(job, beside, edge);
        }
    }
}

/* Visits each join both ways round. */
static void visit_joins(const drawing *job, join_visitor *visit) {
    EACH_LEVEL(job->levels & ~UINT64_C(1), level) {
        const uint64_t *floors = job->sheaves[level].floors;
        for (int32_t y = 0; y < SIDE; y++) {
            const uint64_t edges[4] = {y > 0 ? ~floors[y - 1] : 0, ~floors[y] << 1,
                                       (~floors[y] & tg_bit_range(0, SIDE)) >> 1,
                                       y < SIDE - 1 ? ~floors[y + 1] : 0};
            for (int32_t turn = 0; turn < 4; turn++) {
                for (uint64_t edge = floors[y] & edges[turn]; edge != 0;) {
                    visit_joins_at(job, (floor_cell){level, {tg_take_bit(&edge), y}}, 2 * turn + 1,
                                   visit);
                }
            }
        }
    }
}

static void yield(const drawing *job, floor_cell first, floor_cell second) {
    const floor_cell loser = first.level < second.level ? first : second;
    job->sheaves[loser.level].yielding[loser.cell.y] |= tg_bit(loser.cell.x);
}

static void lend(sheaf *borrower, uint64_t *ring, floor_cell floor) {
    ring[floor.cell.y] |= tg_bit(floor.cell.x);
    borrower->lenders[floor.cell.y][floor.cell.x] = (uint8_t)floor.level;
}

static floor_cell lent_at(const sheaf *borrower, throng_cell cell) {
    return (floor_cell){borrower->lenders[cell.y][cell.x], cell};
}

static void ask_to_borrow(const drawing *job, floor_cell own, floor_cell borrowed) {
    sheaf *borrower = &job->sheaves[own.level];
    const floor_cell rival = lent_at(borrower, borrowed.cell);
    if (has(borrower->first_ring, borrowed.cell) && rival.level != borrowed.level) {
        yield(job, rival, borrowed);
    }
    if (rival.level <= borrowed.level) {
        lend(borrower, borrower->first_ring, borrowed);
    }
}

static void settle_clashes_at(const drawing *job, int32_t level, throng_cell cell) {
    const sheaf *borrower = &job->sheaves[level];
    const floor_cell borrowed = lent_at(borrower, cell);
    if (has(borrower->floors, cell)) {
        yield(job, borrowed, (floor_cell){level, cell});
    }
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const floor_cell own = {level, tg_cell_beside(cell, side)};
        const floor_cell other = lent_at(borrower, own.cell);
        if (has(borrower->floors, own.cell) && !are_joined(job, borrowed, own)) {
            yield(job, borrowed, own);
        }
        if (has(borrower->first_ring, own.cell) && !are_joined(job, borrowed, other)) {
            yield(job, borrowed, other);
        }
    }
}

static void settle_clashes(const drawing *job, int32_t level) {
    uint64_t *ring = job->sheaves[level].first_ring;
    for (int32_t y = 1; y < SIDE - 1; y++) {
        for (uint64_t asked = ring[y] & WITHIN_EDGE; asked != 0;) {
            settle_clashes_at(job, level, (throng_cell){tg_take_bit(&asked), y});
        }
    }
    memset(ring, 0, SIDE * sizeof *ring);
}

static void borrow(const drawing *job, floor_cell own, floor_cell borrowed) {
    if (is_own(job, own) && is_own(job, borrowed)) {
        lend(&job->sheaves[own.level], job->sheaves[own.level].first_ring, borrowed);
    }
}

/* Whose floor a level shows at a cell, leaving out its second ring. */
static int32_t shown_by(const drawing *job, int32_t level, throng_cell cell) {
    const sheaf *cells = &job->sheaves[level];
    return is_own(job, (floor_cell){level, cell}) ? level
           : has(cells->first_ring, cell)         ? cells->lenders[cell.y][cell.x]
                                                  : NOBODY;
}

/* The floor that all of a level's cells beside an empty one have there, if they agree. */
static int32_t agreed_lender(const drawing *job, int32_t level, throng_cell cell) {
    uint64_t lenders = 0;
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const int32_t neighbour = shown_by(job, level, tg_cell_beside(cell, side));
        const int32_t lender = neighbour != NOBODY ? shown_by(job, neighbour, cell) : 0;
        if (lender == NOBODY) {
            return NOBODY;
        }
        lenders |= (uint64_t)(neighbour != NOBODY) << lender;
    }
    return tg_count_bits(lenders) == 1 ? tg_lowest_bit(lenders) : NOBODY;
}

static uint64_t beside_any(const uint64_t *rows, int32_t y) {
    return rows[y - 1] | rows[y] << 1 | rows[y] >> 1 | rows[y + 1];
}

static bool fits_its_ring(const drawing *job, const sheaf *borrower, const uint64_t *ring,
                          throng_cell cell) {
    bool fits = true;
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const floor_cell other = lent_at(borrower, tg_cell_beside(cell, side));
        fits &= !has(ring, other.cell) ||
                shown_by(job, lent_at(borrower, cell).level, other.cell) == other.level;
    }
    return fits;
}

static void borrow_second_ring(const drawing *job, int32_t level) {
    sheaf *borrower = &job->sheaves[level];
    uint64_t ring[SIDE] = {0};
    for (int32_t y = 1; y < SIDE - 1; y++) {
        for (uint64_t near = beside_any(borrower->first_ring, y) & WITHIN_EDGE; near != 0;) {
            const throng_cell cell = {tg_take_bit(&near), y};
            const int32_t lender =
                shown_by(job, level, cell) == NOBODY ? agreed_lender(job, level, cell) : NOBODY;
            if (lender != NOBODY) {
                lend(borrower, ring, (floor_cell){lender, cell});
            }
        }
    }
    for (int32_t y = 1; y < SIDE - 1; y++) {
        for (uint64_t left = ring[y]; left != 0;) {
            const int32_t x = tg_take_bit(&left);
            borrower->second_ring[y] |=
                (uint64_t)fits_its_ring(job, borrower, ring, (throng_cell){x, y}) << x;
        }
    }
}

/* The level of the floor that lies on a smothered one. */
static int32_t level_over(const drawing *job, floor_cell smothered) {
    const float height = height_of(job, smothered);
    int32_t over = smothered.level;
    float least = INFINITY;
    EACH_LEVEL(job->levels, level) {
        const float gap = height_of(job, (floor_cell){level, smothered.cell}) - height;
        if (has(job->sheaves[level].floors, smothered.cell) && gap >= 0 && gap < least) {
            over = level;
            least = gap;
        }
    }
    return smothered.level > 0 || least < job->grid->decks->headroom ? over : 0;
}

/* A join counts as level, so that the climb alone decides who passes. */
static float rise_at(const drawing *job, floor_cell floor) {
    float rises[2] = {0, 0};
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        const floor_cell other = {floor.level, tg_cell_beside(floor.cell, side)};
        float *rise = &rises[tg_side_x(side) == 0];
        if (is_own(job, other)) {
            *rise = tg_max_float(*rise, fabsf(height_of(job, other) - height_of(job, floor)) -
                                            (floor.level == 0 ? job->grid->height_step : 0));
        }
    }
    return tg_length((throng_vec2){rises[0], rises[1]});
}

/* A cell that shows nothing keeps what it has from the chart beneath, which is where a place on it
 * comes to rest. */
static void begin_chart(const drawing *job, tg_chart *chart, const tg_chart *beneath) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        const float *ground = &job->sheaves[0].heights[y + MARGIN - 1][MARGIN - 1];
        for (int32_t x = 0; x < TG_WINDOW; x++) {
            chart->heights[tg_window_index(x, y)] = tg_max_float(ground[x], -TG_MOST_HEIGHT);
        }
    }
    for (int32_t index = 0; index < TG_WINDOW_CELLS; index++) {
        chart->owners[index] =
            TG_UNSHOWN | (beneath != NULL ? tg_landing_level(beneath, job->ground, index) : 0);
        chart->rises[index] = TG_GROUND_RISE;
    }
    memset(chart->paint, 0, sizeof chart->paint);
}

static int32_t index_in_chart(throng_cell cell) {
    return tg_window_index(cell.x - MARGIN + 1, cell.y - MARGIN + 1);
}

static void chart_cell(const drawing *job, tg_chart *chart, floor_cell floor, bool is_sloped) {
    const sheaf *cells = &job->sheaves[floor.level];
    const int32_t index = index_in_chart(floor.cell);
    if (is_own(job, floor)) {
        chart->owners[index] = (uint8_t)floor.level;
        chart->rises[index] = is_sloped ? rise_at(job, floor) : TG_GROUND_RISE;
    } else if (has(cells->first_ring, floor.cell) || has(cells->second_ring, floor.cell)) {
        floor = lent_at(cells, floor.cell);
        chart->owners[index] = (uint8_t)floor.level;
    } else if (height_of(job, floor) != TG_NO_FLOOR) {
        const bool has_yielded = has(cells->floors, floor.cell);
        chart->owners[index] =
            (uint8_t)(TG_UNSHOWN | (has_yielded ? floor.level : level_over(job, floor)));
    } else {
        return;
    }
    chart->heights[index] = height_of(job, floor);
    chart->paint[index] = job->sheaves[floor.level].paint[floor.cell.y][floor.cell.x];
}

/* Where the second ring does not fit, a walker who cuts a corner of the join passes over the first
 * in one step. So a place there means the floor that the first ring leads to. */
static void lead_past_ring(const drawing *job, tg_chart *chart, floor_cell gap) {
    uint8_t *owner = &chart->owners[index_in_chart(gap.cell)];
    for (int32_t corner = 0; *owner >= TG_UNSHOWN && corner < 4; corner++) {
        const throng_cell from = {gap.cell.x + corner % 2 * 2 - 1, gap.cell.y + corner / 2 * 2 - 1};
        const int32_t across = shown_by(job, gap.level, (throng_cell){gap.cell.x, from.y});
        const int32_t down = shown_by(job, gap.level, (throng_cell){from.x, gap.cell.y});
        if (is_own(job, (floor_cell){gap.level, from}) && across != NOBODY && down != NOBODY) {
            const int32_t level = shown_by(job, across, gap.cell);
            *owner = level != NOBODY ? (uint8_t)(TG_UNSHOWN | level) : *owner;
        }
    }
}

/* Most of the ground has no deck over or under it, and goes in by runs. Returns those cells. */
static uint64_t chart_bare_ground(const drawing *job, tg_chart *chart, int32_t y,
                                  uint64_t candidates) {
    const sheaf *ground = &job->sheaves[0];
    EACH_LEVEL(job->levels & ~UINT64_C(1), level) {
        candidates &= ~job->sheaves[level].laid[y];
    }
    for (uint64_t left = candidates; left != 0;) {
        const uint64_t run = tg_take_run(&left);
        const throng_cell first = {tg_lowest_bit(run), y};
        memcpy(&chart->paint[index_in_chart(first)], &ground->paint[y][first.x],
               (size_t)tg_count_bits(run));
    }
    for (uint64_t left = candidates & ground->floors[y] & ~ground->yielding[y]; left != 0;) {
        const uint64_t run = tg_take_run(&left);
        memset(&chart->owners[index_in_chart((throng_cell){tg_lowest_bit(run), y})], 0,
               (size_t)tg_count_bits(run));
    }
    return candidates;
}

static void write_chart(const drawing *job, int32_t level, tg_chart *chart) {
    const sheaf *cells = &job->sheaves[level];
    for (int32_t y = MARGIN - 1; y <= MARGIN + TG_SECTOR; y++) {
        const uint64_t at_joins = beside_any(cells->first_ring, y);
        /* Ground at a join may be the top of a cliff, which the deck has made level. */
        const uint64_t sloped = level > 0 ? UINT64_MAX : at_joins;
        uint64_t left = (cells->laid[y] | cells->first_ring[y] | cells->second_ring[y]) & IN_WINDOW;
        if (level == 0) {
            left ^= chart_bare_ground(job, chart, y, left & ~(at_joins | cells->first_ring[y]));
        }
        while (left != 0) {
            const int32_t x = tg_take_bit(&left);
            chart_cell(job, chart, (floor_cell){level, {x, y}}, tg_has_bit(sloped, x));
        }
        for (left = at_joins & IN_WINDOW; left != 0;) {
            lead_past_ring(job, chart, (floor_cell){level, {tg_take_bit(&left), y}});
        }
    }
    tg_chart_measure(chart, level);
}

void tg_chart_stack(throng_grid *grid, int32_t home) {
    const throng_cell first = tg_key_cell(&grid->frame, tg_make_key(home, 1, 1));
    drawing job = {grid,
                   grid->decks->sheaves,
                   0,
                   {first.x - MARGIN, first.y - MARGIN},
                   grid->frame.levels->charts[home]};
    gather(&job, home);
    const bool has_holes = is_blocked_paint_a_hole(grid);
    for (int32_t y = 0; y < SIDE; y++) {
        smother_row(&job, y, has_holes);
    }
    visit_joins(&job, ask_to_borrow);
    EACH_LEVEL(job.levels, level) {
        settle_clashes(&job, level);
    }
    visit_joins(&job, borrow);
    const tg_levels *levels = grid->frame.levels;
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth = tg_list_stack(levels, home, stack);
    for (int32_t place = 0; place < depth; place++) {
        const int32_t level = levels->addresses[stack[place]].level;
        tg_chart *chart = levels->charts[stack[place]];
        borrow_second_ring(&job, level);
        begin_chart(&job, chart, place > 0 ? levels->charts[stack[place - 1]] : NULL);
        write_chart(&job, level, chart);
    }
}
