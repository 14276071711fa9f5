/* Finds the cells wholly in sight of a point goal, by casting shadows outwards a row at a time in
 * exact integers. Sight stops at walls, at ground that weighs differently from the goal's, and at
 * the edge of the corridor.
 *
 * A lit cell is given its exact distance as its cost, so it needs a lit neighbour nearer the goal
 * to descend to. Cells without one, in the thinnest beams, are left unlit. */
#include "flowfield/service.h"

#include "base/hash.h"
#include "grid/ray.h"

typedef struct caster {
    const tg_field *field;
    const tg_layer *layer;
    const throng_allocator *allocator;
    tg_weight weight;
    throng_cell cell;
    int64_t x, y; /* in fixed point; odd, so never on a cell's edge */
} caster;

/* A row, with the distances from the goal to its two edges. */
typedef struct row {
    int32_t y;
    int64_t near, far;
} row;

/* The clear cells of one sector's row, with its first column as bit 0. */
static uint64_t clear_cells(const caster *sight, tg_key key) {
    const tg_ground *ground = sight->layer->grounds[tg_key_sector(key)];
    const bool clear =
        ground->lightest == sight->weight &&
        tg_field_in_zone(sight->field, tg_field_tile(sight->field, tg_key_sector(key)));
    return clear ? (ground->lightest_cells[tg_key_y(key)] & TG_INNER_BITS) >> 1 : 0;
}

/* The first column from x to `last` that is clear, or that is not; `last` + 1 if there is none. */
static int32_t find_column(const caster *sight, int32_t x, int32_t last, int32_t y, bool clear) {
    while (x <= last) {
        const tg_key key = tg_key_of(&sight->layer->frame, (throng_cell){x, y});
        const uint64_t cells = clear_cells(sight, key);
        const uint64_t found =
            ((clear ? cells : ~cells) & TG_INNER_BITS >> 1) >> (tg_key_x(key) - 1);
        if (found != 0) {
            return tg_min(x + tg_lowest_bit(found), last + 1);
        }
        x += TG_SECTOR + 1 - tg_key_x(key);
    }
    return last + 1;
}

static void light(const caster *sight, int32_t first, int32_t last, int32_t y) {
    while (first <= last) {
        const tg_key key = tg_key_of(&sight->layer->frame, (throng_cell){first, y});
        const int32_t count = tg_min(last - first + 1, TG_SECTOR + 1 - tg_key_x(key));
        tg_field_tile(sight->field, tg_key_sector(key))->sight[tg_key_y(key)] |=
            tg_bit_range(tg_key_x(key), tg_key_x(key) + count);
        first += count;
    }
}

static tg_slope slope_to(const caster *sight, int32_t column_edge, int64_t distance) {
    return (tg_slope){(int64_t)column_edge * TG_FIXED_ONE - sight->x, distance};
}

static bool is_left_of(tg_slope first, tg_slope second) {
    return first.run * second.rise < second.run * first.rise;
}

/* Narrows a beam to the lines that pass between two column edges at some distance. */
static tg_beam narrow(const caster *sight, tg_beam beam, int32_t first, int32_t end,
                      int64_t distance) {
    const tg_slope left = slope_to(sight, first, distance);
    const tg_slope right = slope_to(sight, end, distance);
    beam.left = is_left_of(beam.left, left) ? left : beam.left;
    beam.right = is_left_of(right, beam.right) ? right : beam.right;
    return beam;
}

/* The column edge at or beside which a line crosses a distance, kept on the map. */
static int32_t edge_at(const caster *sight, tg_slope line, int64_t distance, bool round_up) {
    const int64_t scaled = sight->x * line.rise + line.run * distance;
    const int64_t scale = line.rise * TG_FIXED_ONE;
    const int64_t edge = round_up ? tg_divide_up(scaled, scale) : tg_divide_down(scaled, scale);
    const int32_t width = sight->layer->frame.width;
    return edge < 0 ? 0 : (int32_t)(edge > width ? width : edge);
}

/* Passes a beam through the clear columns first ≤ x < end. */
static throng_status pass_through(const caster *sight, tg_beam beam, row line, int32_t first,
                                  int32_t end, tg_beams *onward) {
    const tg_beam entering = narrow(sight, beam, first, end, line.near);
    const int32_t first_lit = tg_max(edge_at(sight, entering.left, line.near, true),
                                     edge_at(sight, entering.left, line.far, true));
    const int32_t last_lit = tg_min(edge_at(sight, entering.right, line.near, false),
                                    edge_at(sight, entering.right, line.far, false)) -
                             1;
    const int32_t first_joined = tg_max(first_lit, beam.first_lit);
    const int32_t last_joined = tg_min(last_lit, beam.last_lit);
    if (first_joined > last_joined) {
        return THRONG_OK;
    }
    tg_beam leaving = narrow(sight, entering, first, end, line.far);
    leaving.first_lit = first_joined > sight->cell.x ? first_joined : first_lit;
    leaving.last_lit = last_joined < sight->cell.x ? last_joined : last_lit;
    light(sight, leaving.first_lit, leaving.last_lit, line.y);
    return TG_PUSH(sight->allocator, onward, leaving);
}

static throng_status cross_row(const caster *sight, tg_beam beam, row line, tg_beams *onward) {
    const int32_t low = tg_min(edge_at(sight, beam.left, line.near, false),
                               edge_at(sight, beam.left, line.far, false));
    const int32_t last = tg_max(edge_at(sight, beam.right, line.near, true),
                                edge_at(sight, beam.right, line.far, true)) -
                         1;
    for (int32_t first = find_column(sight, low, last, line.y, true); first <= last;) {
        const int32_t end = find_column(sight, first, last, line.y, false);
        TG_TRY(pass_through(sight, beam, line, first, end, onward));
        first = find_column(sight, end, last, line.y, true);
    }
    return THRONG_OK;
}

/* Casts up (−1) or down (1) from the lit columns first ≤ x < end of the goal's own row. */
static throng_status cast_half(const caster *sight, int32_t direction, int32_t first, int32_t end,
                               tg_beams beams[2]) {
    const int64_t above = sight->y - (int64_t)sight->cell.y * TG_FIXED_ONE;
    row line = {sight->cell.y, 0, direction < 0 ? above : TG_FIXED_ONE - above};
    const tg_beam whole = {slope_to(sight, first, line.far), slope_to(sight, end, line.far), first,
                           end - 1};
    beams[0].count = 0;
    TG_TRY(TG_PUSH(sight->allocator, &beams[0], whole));
    for (int32_t turn = 0; beams[turn].count > 0; turn = 1 - turn) {
        line = (row){line.y + direction, line.far, line.far + TG_FIXED_ONE};
        if (line.y < 0 || line.y >= sight->layer->frame.height) {
            break;
        }
        beams[1 - turn].count = 0;
        for (int32_t index = 0; index < beams[turn].count; index++) {
            TG_TRY(cross_row(sight, beams[turn].items[index], line, &beams[1 - turn]));
        }
    }
    return THRONG_OK;
}

static bool is_clear(const caster *sight, int32_t x) {
    return x >= 0 && find_column(sight, x, x, sight->cell.y, true) == x;
}

static throng_status cast(throng_flow *flow, const tg_field *field) {
    const tg_layer *layer = tg_goal_view(&field->plan.goal, tg_field_layer(field));
    const throng_vec2 goal = field->plan.goal.box.low;
    if (!tg_goal_is_point(&field->plan.goal) || field->plan.goal_cells.count == 0 ||
        !tg_holds_point(&layer->frame, goal)) {
        return THRONG_OK;
    }
    const caster sight = {.field = field,
                          .layer = layer,
                          .allocator = flow->allocator,
                          .weight = tg_layer_weight(layer, tg_layer_key(layer, goal)),
                          .cell = tg_cell_of(goal),
                          .x = tg_to_fixed(goal.x) | 1,
                          .y = tg_to_fixed(goal.y) | 1};
    if (!is_clear(&sight, sight.cell.x)) {
        return THRONG_OK;
    }
    int32_t first = sight.cell.x;
    while (is_clear(&sight, first - 1)) {
        first--;
    }
    const int32_t end = find_column(&sight, first, layer->frame.width - 1, sight.cell.y, false);
    light(&sight, first, end - 1, sight.cell.y);
    TG_TRY(cast_half(&sight, -1, first, end, flow->scratch.beams));
    return cast_half(&sight, 1, first, end, flow->scratch.beams);
}

static uint64_t hash_sight(const tg_tile *tile) {
    uint64_t hash = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        hash = tile->sight[y] != 0 ? tg_hash(hash + (uint64_t)y, tile->sight[y]) | 1 : hash;
    }
    return hash;
}

/* Wakes a tile if sight could lower its costs. */
static void take_sight(tg_field *field, tg_tile *tile) {
    const uint64_t hash = hash_sight(tile);
    const bool changed = hash != tile->sight_hash;
    tile->sight_hash = hash;
    if (changed) {
        tg_field_touch(field, tile);
    }
    if (hash != 0 && field->solver == THRONG_SOLVER_EIKONAL &&
        (changed || tile->needs_seeds || tile->goal_cost != field->goal_cost)) {
        const tg_layer *layer = tg_field_layer(field);
        const float distance =
            tg_box_distance(tg_sector_box(&layer->frame, tile->sector), field->plan.goal.box.low);
        tile->needs_seeds = true;
        tg_field_wake(field, tile,
                      field->goal_cost +
                          distance * tg_weight_cost(layer->grounds[tile->sector]->lightest));
    }
}

throng_status tg_field_cast_sight(throng_flow *flow, tg_field *field) {
    const tg_tiles *tiles = &field->tiling.tiles;
    for (int32_t index = 0; index < tiles->count; index++) {
        memset(tiles->items[index]->sight, 0, sizeof tiles->items[index]->sight);
    }
    TG_TRY(cast(flow, field));
    for (int32_t index = 0; index < tiles->count; index++) {
        take_sight(field, tiles->items[index]);
    }
    return THRONG_OK;
}
