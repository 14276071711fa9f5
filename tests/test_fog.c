/* Fog of war, against a naive recomputation. */
#include "tests/ledger.h"
#include "tests/match.h"
#include "tests/worlds.h"

#include "fog/fog.h"

enum {
    PLAYERS = 3,
    VIEWERS = 12,
    CELLS = MATCH_WIDTH * MATCH_HEIGHT
};

/* The fog's ground, worked out afresh. */
typedef struct ground {
    int width, height, scale;
    float heights[CELLS];
    bool blocks[CELLS];
} ground;

static void survey(const match *game, const bool *opaque, int scale, ground *land) {
    world walls = blank_world(MATCH_WIDTH, MATCH_HEIGHT);
    build_world(&walls);
    for (int index = 0; index < MATCH_OBSTACLES; index++) {
        throng_obstacle handle = game->obstacles[index].handle;
        if (handle.generation != 0 && opaque[index]) {
            OK(throng_grid_add_obstacle(walls.grid, game->obstacles[index].shape, &handle));
        }
    }
    settle(&walls);
    *land = (ground){
        (MATCH_WIDTH + scale - 1) / scale, (MATCH_HEIGHT + scale - 1) / scale, scale, {0}, {0}};
    for (int cell = 0; cell < land->width * land->height; cell++) {
        double sum = 0;
        int count = 0;
        int blocking = 0;
        for (int part = 0; part < scale * scale; part++) {
            const int x = cell % land->width * scale + part % scale;
            const int y = cell / land->width * scale + part / scale;
            if (x < MATCH_WIDTH && y < MATCH_HEIGHT) {
                sum += game->heights[y * MATCH_WIDTH + x];
                blocking +=
                    !is_open(&walls, x, y) || game->scene.paint[y * MATCH_WIDTH + x] == WALL;
                count++;
            }
        }
        land->heights[cell] = (float)(sum / count);
        land->blocks[cell] = 2 * blocking >= count;
    }
    free_world(&walls);
}

/* Spreads `lit` through `clear` by cell sides, the slow way. */
static void flood_naively(const ground *land, const bool *clear, bool *lit) {
    for (bool grew = true; grew;) {
        grew = false;
        for (int cell = 0; cell < land->width * land->height; cell++) {
            const int x = cell % land->width;
            const bool beside =
                clear[cell] && !lit[cell] &&
                ((x > 0 && lit[cell - 1]) || (x + 1 < land->width && lit[cell + 1]) ||
                 (cell >= land->width && lit[cell - land->width]) ||
                 (cell + land->width < land->width * land->height && lit[cell + land->width]));
            lit[cell] |= beside;
            grew |= beside;
        }
    }
}

static void cast_naively(const ground *land, const bool *clear, throng_cell eye, bool *lit) {
    world map = blank_world(land->width, land->height);
    for (int cell = 0; cell < land->width * land->height; cell++) {
        map.paint[cell] = clear[cell] ? 0 : WALL;
    }
    build_world(&map);
    for (int cell = 0; cell < land->width * land->height; cell++) {
        const int row = cell / land->width;
        lit[cell] = clear[cell] && !segment_is_blocked(&map, at(eye.x + 0.5, eye.y + 0.5),
                                                       at(cell % land->width + 0.5, row + 0.5));
    }
    free_world(&map);
}

static bool is_beside_lit(const ground *land, const bool *lit, int cell) {
    bool found = false;
    for (int side = 0; side < 9; side++) {
        const int x = cell % land->width + side % 3 - 1;
        const int y = cell / land->width + side / 3 - 1;
        found |=
            x >= 0 && y >= 0 && x < land->width && y < land->height && lit[y * land->width + x];
    }
    return found;
}

static throng_cell cell_in(const ground *land, throng_vec2 position) {
    return (throng_cell){(int)position.x / land->scale, (int)position.y / land->scale};
}

static int index_in(const ground *land, throng_cell cell) {
    return cell.y * land->width + cell.x;
}

/* Range and heights go by the fog's cells, and what blocks sight by those of `walls`. */
static void look_naively(const ground *land, const ground *walls, throng_viewer_def def,
                         bool *seen) {
    static bool low[CELLS];
    static bool clear[CELLS];
    static bool lit[CELLS];
    static throng_cell fog_cells[CELLS];
    const throng_cell eye = cell_in(land, def.position);
    const float top = land->heights[index_in(land, eye)] + def.eye_height;
    const bool flies = def.sight == THRONG_SIGHT_FLYING;
    for (int cell = 0; cell < walls->width * walls->height; cell++) {
        const int row = cell / walls->width;
        const throng_cell here = fog_cells[cell] =
            cell_in(land, at(cell % walls->width * walls->scale, row * walls->scale));
        low[cell] = hypot(here.x - eye.x, here.y - eye.y) * land->scale <= def.range + 1e-9 &&
                    (flies || land->heights[index_in(land, here)] <= top);
        clear[cell] = low[cell] && (flies || !walls->blocks[cell]);
        lit[cell] = cell == index_in(walls, cell_in(walls, def.position));
    }
    if (def.sight == THRONG_SIGHT_LINES) {
        cast_naively(walls, clear, cell_in(walls, def.position), lit);
    } else {
        flood_naively(walls, clear, lit);
    }
    for (int cell = 0; cell < walls->width * walls->height; cell++) {
        seen[index_in(land, fog_cells[cell])] |=
            lit[cell] || (low[cell] && !clear[cell] && is_beside_lit(walls, lit, cell));
    }
}

static void look_afresh(const throng_grid *grid, const ground *land, throng_viewer_def def,
                        bool *seen) {
    throng_fog *fog = NULL;
    throng_viewer viewer;
    OK(throng_fog_create(grid, &(throng_fog_def){PLAYERS, land->scale, true}, &fog));
    OK(throng_fog_add_viewer(fog, &def, &viewer));
    throng_fog_update(fog);
    for (int cell = 0; cell < land->width * land->height; cell++) {
        const int row = cell / land->width;
        seen[cell] =
            throng_fog_seen_by(fog, at(cell % land->width * land->scale, row * land->scale)) != 0;
    }
    throng_fog_destroy(fog);
}

static bool is_close_to_wall(const ground *land, const ground *fine, throng_vec2 position) {
    bool found = land->blocks[index_in(land, cell_in(land, position))];
    for (int number = 0; number < 25; number++) {
        const throng_cell cell = {(int)position.x + number % 5 - 2,
                                  (int)position.y + number / 5 - 2};
        found |= cell.x >= 0 && cell.y >= 0 && cell.x < fine->width && cell.y < fine->height &&
                 fine->blocks[index_in(fine, cell)];
    }
    return found;
}

/* A viewer in a wall's cell is compared with a fresh fog; test_fog_walls.c checks what that sees.
 */
static void count_naively(const throng_grid *grid, const ground *land, const ground *fine,
                          throng_viewer_def def, uint32_t *counts) {
    bool seen[CELLS] = {false};
    if (def.sight != THRONG_SIGHT_FLYING &&
        fine->blocks[index_in(fine, cell_in(fine, def.position))]) {
        look_afresh(grid, land, def, seen);
    } else {
        look_naively(land, is_close_to_wall(land, fine, def.position) ? fine : land, def, seen);
    }
    for (int cell = 0; cell < land->width * land->height; cell++) {
        counts[cell] += seen[cell];
    }
}

typedef struct watch {
    match *game;
    throng_fog *fog;
    int scale;
    bool opaque[MATCH_OBSTACLES];
    throng_viewer viewers[VIEWERS];
    throng_viewer_def defs[VIEWERS];
    uint32_t sources[PLAYERS];
    throng_visibility before[PLAYERS][CELLS];
} watch;

static void change_viewer(watch *seen, int index) {
    throng_viewer *viewer = &seen->viewers[index];
    throng_viewer_def *def = &seen->defs[index];
    const int kind = random_below(8);
    const throng_vec2 anywhere = random_point(&seen->game->scene);
    if (viewer->generation != 0 && kind == 0) {
        OK(throng_fog_remove_viewer(seen->fog, *viewer));
        viewer->generation = 0;
    } else if (viewer->generation != 0 && kind > 2) {
        def->position = at(def->position.x * 0.97 + anywhere.x * 0.03,
                           def->position.y * 0.97 + anywhere.y * 0.03);
        OK(throng_fog_move_viewers(seen->fog, viewer, &def->position, 1));
    } else {
        const throng_sight sight = (throng_sight)(random_below(4) % 3);
        const int furthest = sight == THRONG_SIGHT_LINES ? 36 : index % 4 ? 25 : 90;
        *def = (throng_viewer_def){
            anywhere, (float)random_below(2 * furthest) / 2, random_between(0, 1), 0, sight, 0};
        def->player = random_below(PLAYERS);
        OK(viewer->generation != 0 ? throng_fog_set_viewer(seen->fog, *viewer, def)
                                   : throng_fog_add_viewer(seen->fog, def, viewer));
    }
}

static uint32_t count_at(const throng_fog *fog, int player, throng_cell cell) {
    uint32_t count = 0;
    for (int digit = 0; digit < fog->players[player].digits_used; digit++) {
        const uint64_t *rows = tg_count_digits(fog, &fog->players[player], digit, cell.x / TG_WORD);
        count += (uint32_t)tg_has_bit(rows[cell.y], cell.x % TG_WORD) << digit;
    }
    return count;
}

static void check_counts(const throng_fog *fog, const ground *land, const uint32_t *counts,
                         int player) {
    for (int cell = 0; cell < land->width * land->height; cell++) {
        const throng_cell here = {cell % land->width, cell / land->width};
        const uint32_t count = count_at(fog, player, here);
        REQUIRE(count == counts[cell], "cell %d,%d counts %u, not %u", here.x, here.y, count,
                counts[cell]);
    }
}

static void check_player(watch *seen, const ground *land, uint32_t (*counts)[CELLS], int player) {
    static throng_cell listed[CELLS];
    int changes = 0;
    OK(throng_fog_changes(seen->fog, player, listed, CELLS, &changes));
    for (int index = 0; index < changes; index++) {
        const throng_vec2 point = at(listed[index].x * land->scale, listed[index].y * land->scale);
        REQUIRE(throng_fog_at(seen->fog, player, point) !=
                    seen->before[player][listed[index].y * land->width + listed[index].x],
                "a listed cell did not change");
    }
    for (int cell = 0; cell < land->width * land->height; cell++) {
        const throng_cell here = {cell % land->width, cell / land->width};
        bool visible = false;
        for (int source = 0; source < PLAYERS; source++) {
            visible |= (source == player || (seen->sources[player] >> source & 1)) &&
                       counts[source][cell] > 0;
        }
        throng_visibility *state = &seen->before[player][cell];
        const throng_visibility wanted = visible                       ? THRONG_FOG_VISIBLE
                                         : *state != THRONG_FOG_HIDDEN ? THRONG_FOG_EXPLORED
                                                                       : THRONG_FOG_HIDDEN;
        const throng_vec2 point = at(here.x * land->scale, here.y * land->scale);
        REQUIRE(throng_fog_at(seen->fog, player, point) == wanted &&
                    (throng_fog_seen_by(seen->fog, point) >> player & 1) == visible,
                "cell %d,%d", here.x, here.y);
        changes -= *state != wanted;
        *state = wanted;
    }
    ck_assert_int_eq(changes, 0);
}

static void check_all(watch *seen) {
    static ground land;
    static ground fine;
    static uint32_t counts[PLAYERS][CELLS];
    /* A copy counts afresh what the viewers last saw, and must then take the same changes. */
    const throng_restore_def def = {.runtime.simd =
                                        random_below(2) ? THRONG_SIMD_SCALAR : THRONG_SIMD_BEST};
    throng_world copy =
        copy_world(&(throng_world){.grid = seen->game->scene.grid, .fog = seen->fog}, &def);
    throng_grid_update(copy.grid);
    throng_fog_update(copy.fog);
    throng_grid_update(seen->game->scene.grid);
    throng_fog_update(seen->fog);
    survey(seen->game, seen->opaque, seen->scale, &land);
    survey(seen->game, seen->opaque, 1, &fine);
    memset(counts, 0, sizeof counts);
    for (int index = 0; index < VIEWERS; index++) {
        if (seen->viewers[index].generation != 0) {
            count_naively(seen->game->scene.grid, &land, &fine, seen->defs[index],
                          counts[seen->defs[index].player]);
        }
    }
    for (int player = 0; player < PLAYERS; player++) {
        check_counts(seen->fog, &land, counts[player], player);
        check_counts(copy.fog, &land, counts[player], player);
        check_player(seen, &land, counts, player);
    }
    throng_world_destroy(&copy);
}

START_TEST(counts_equal_a_fresh_recomputation) {
    watch *seen = allocate(1, sizeof *seen);
    seen->game = begin_match(_i);
    seen->scale = (int[]){1, 1, 2, 3, 16}[_i % 5];
    build_world(&seen->game->scene);
    OK(throng_fog_create(seen->game->scene.grid, &(throng_fog_def){PLAYERS, seen->scale, true},
                         &seen->fog));
    for (int round = 0; round < 8; round++) {
        for (int change = 0; change < 12; change++) {
            change_viewer(seen, random_below(VIEWERS));
        }
        for (int edit = random_below(8); edit > 0; edit--) {
            edit_at_random(seen->game);
        }
        for (int index = 0; index < MATCH_OBSTACLES; index++) {
            const throng_obstacle obstacle = seen->game->obstacles[index].handle;
            seen->opaque[index] = obstacle.generation != 0 && (index + round / 3) % 3 != 0;
            OK(obstacle.generation != 0 ? throng_grid_set_obstacle_opaque(
                                              seen->game->scene.grid, obstacle, seen->opaque[index])
                                        : THRONG_OK);
        }
        seen->sources[round % PLAYERS] = (uint32_t)random_below(8);
        OK(throng_fog_share(seen->fog, round % PLAYERS, seen->sources[round % PLAYERS]));
        check_all(seen);
    }
    for (int index = 0; index < VIEWERS; index++) {
        OK(seen->viewers[index].generation != 0
               ? throng_fog_remove_viewer(seen->fog, seen->viewers[index])
               : THRONG_OK);
        seen->viewers[index].generation = 0;
    }
    check_all(seen);
    throng_fog_destroy(seen->fog);
    end_match(seen->game);
    free(seen);
}
END_TEST

static throng_viewer add_viewer(throng_fog *fog, throng_vec2 position, float range, int player) {
    throng_viewer_def def = throng_viewer_default_def();
    def.position = position;
    def.range = range;
    def.player = player;
    throng_viewer viewer;
    OK(throng_fog_add_viewer(fog, &def, &viewer));
    return viewer;
}

static throng_fog *open_fog(world *scene) {
    throng_fog *fog = NULL;
    build_world(scene);
    OK(throng_fog_create(scene->grid, NULL, &fog));
    return fog;
}

static void raise_cell(world *scene, int x, int y) {
    OK(throng_grid_set_heights(scene->grid, (throng_area){x, y, 1, 1}, &(float){9}));
    throng_grid_update(scene->grid);
}

/* Each stray cell is just past one edge of the map, or of the viewer's own square. */
START_TEST(a_saved_viewer_that_sees_off_the_map_is_refused) {
    world scene = blank_world(_i < 4 ? 5 : 50, 5);
    throng_fog *fog = open_fog(&scene);
    add_viewer(fog, at(2, 2), 4, 0);
    throng_fog_update(fog);
    const throng_cell stray = (throng_cell[]){{1, 4}, {7, 4}, {4, 1}, {4, 7}, {9, 4}}[_i];
    const tg_viewshed viewshed = tg_counted_by(fog, &fog->viewers.items[0]);
    viewshed.bits[stray.y] |= tg_bit(stray.x);
    /* Until sight is next shared out, it need not agree with the counts. */
    OK(throng_fog_share(fog, 1, 1));
    const saved save = save_world(&(throng_world){.grid = scene.grid, .fog = fog});
    throng_world restored;
    FAILS(throng_world_restore(save.bytes, save.size, NULL, &restored, NULL), THRONG_BAD_FORMAT);
    free(save.bytes);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

START_TEST(seventy_thousand_viewers_come_and_go) {
    world scene = blank_world(20, 20);
    throng_fog *fog = open_fog(&scene);
    throng_viewer *viewers = allocate(70000, sizeof *viewers);
    for (int index = 0; index < 70000; index++) {
        viewers[index] = add_viewer(fog, at(10, 10), 3, 0);
    }
    throng_fog_update(fog);
    raise_cell(&scene, 12, 10);
    for (int index = 0; index < 70000; index++) {
        /* The count passes 65,536 here, where one of 16 bits would read as none. */
        if (index == 70000 - 65536 || index == 69999) {
            throng_fog_update(fog);
            ck_assert(throng_fog_at(fog, 0, at(8, 10)) == THRONG_FOG_VISIBLE &&
                      throng_fog_at(fog, 0, at(12, 10)) == THRONG_FOG_EXPLORED);
        }
        OK(throng_fog_remove_viewer(fog, viewers[index]));
    }
    throng_fog_update(fog);
    for (int cell = 0; cell < 20 * 20; cell++) {
        REQUIRE(count_at(fog, 0, (throng_cell){cell % 20, cell / 20}) == 0,
                "a count did not return to zero");
    }
    FAILS(throng_fog_remove_viewer(fog, viewers[0]), THRONG_STALE_HANDLE);
    free(viewers);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

START_TEST(a_viewer_is_redone_once_and_only_when_it_must_be) {
    world scene = blank_world(200, 100);
    throng_fog *fog = open_fog(&scene);
    const throng_viewer near = add_viewer(fog, at(20.1, 20.1), 16, 0);
    add_viewer(fog, at(45, 45), 5, 1);
    throng_fog_update(fog);
    OK(throng_fog_move_viewers(fog, &near, &(throng_vec2){20.9F, 20.9F}, 1));
    add_box(&scene, 22, 22, 3, 3); /* which does not block sight */
    throng_grid_update(scene.grid);
    throng_fog_update(fog);
    ck_assert_int_eq(throng_fog_describe(fog).viewers_redone, 0);
    for (int edit = 0; edit < 100; edit++) {
        raise_cell(&scene, 10 + edit % 10, 10 + edit / 10);
    }
    throng_fog_update(fog);
    ck_assert_int_eq(throng_fog_describe(fog).viewers_redone, 1);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

static void expect_event(throng_fog *fog, throng_entity entity, uint32_t appeared,
                         uint32_t disappeared) {
    throng_fog_update(fog);
    int count = 0;
    const throng_fog_event *events = throng_fog_events(fog, &count);
    ck_assert_int_eq(count, (appeared | disappeared) != 0);
    ck_assert(count == 0 || (events->entity.index == entity.index && events->appeared == appeared &&
                             events->disappeared == disappeared));
}

START_TEST(entities_appear_and_only_moving_ones_disappear) {
    world scene = blank_world(100, 40);
    throng_fog *fog = open_fog(&scene);
    const throng_entity_def def = {{64, 20}, {4, 2}, _i == 1};
    throng_entity entity;
    OK(throng_fog_add_entity(fog, &def, &entity));
    const throng_viewer scout = add_viewer(fog, at(73.5, 20.5), 5, 2);
    expect_event(fog, entity, 0, 0);
    OK(throng_fog_move_viewers(fog, &scout, &(throng_vec2){72.5F, 20.5F}, 1));
    expect_event(fog, entity, 4, 0);
    expect_event(fog, entity, 0, 0);
    OK(throng_fog_share(fog, 0, 4));
    expect_event(fog, entity, 1, 0);
    OK(throng_fog_move_entities(fog, &entity, &(throng_vec2){10, 20}, 1));
    expect_event(fog, entity, 0, def.is_static ? 0 : 5);
    uint32_t players = 0;
    OK(throng_fog_revealed_to(fog, entity, &players));
    ck_assert_uint_eq(players, def.is_static ? 5 : 0);
    OK(throng_fog_remove_entity(fog, entity));
    FAILS(throng_fog_revealed_to(fog, entity, &players), THRONG_STALE_HANDLE);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

START_TEST(a_texture_fades_to_the_fog_within_its_dirty_rectangle) {
    world scene = blank_world(70, 30);
    throng_fog *fog = open_fog(&scene);
    const throng_viewer scout = add_viewer(fog, at(10, 10), 5, 0);
    throng_fog_update(fog);
    throng_fog_texture_def def = throng_fog_texture_default_def();
    def.upscale = _i;
    def.fade_seconds = 1;
    throng_fog_texture *texture = NULL;
    OK(throng_fog_texture_create(fog, &def, &texture));
    static uint8_t uploaded[70 * 30 * 16];
    throng_fog_pixels frame;
    for (int number = 0; number < 8; number++) {
        OK(throng_fog_texture_update(texture, fog, 0.25F, &frame));
        for (int y = frame.dirty.y; y < frame.dirty.y + frame.dirty.height; y++) {
            const int first = y * frame.width + frame.dirty.x;
            memcpy(uploaded + first, frame.pixels + first, (size_t)frame.dirty.width);
        }
        ck_assert(memcmp(uploaded, frame.pixels, (size_t)frame.width * (size_t)frame.height) == 0);
        ck_assert_int_eq(uploaded[20 * _i * frame.width + 63 * _i],
                         number >= 4 ? 255 : (int)(63.75 * number + 0.5));
        OK(throng_fog_move_viewers(fog, &scout, &(throng_vec2){63, 20}, 1));
        throng_fog_update(fog);
    }
    ck_assert(frame.dirty.width == 0 && uploaded[10 * _i * frame.width + 10 * _i] == 110 &&
              uploaded[0] == 0);
    const uint8_t edge = uploaded[20 * _i * frame.width + 58 * _i];
    ck_assert(_i == 1 ? edge == 255 : edge > 0 && edge < 255);
    throng_fog_texture_destroy(texture);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

/* Like RETRY, for a call that would change a fog. */
#define RETRY_CHANGE(books, fog, call)                                                             \
    do {                                                                                           \
        const uint64_t hash = throng_fog_hash(fog);                                                \
        throng_status status = (call);                                                             \
        if (status == THRONG_OUT_OF_MEMORY) {                                                      \
            (books)->errors_seen++;                                                                \
            REQUIRE(throng_fog_hash(fog) == hash, "a failed call changed the fog");                \
            status = (call);                                                                       \
        }                                                                                          \
        OK(status);                                                                                \
    } while (0)

static void use_fog(ledger *books) {
    world scene = blank_world(80, 40);
    scene.def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    throng_fog *fog = NULL;
    throng_fog_texture *texture = NULL;
    throng_viewer viewer;
    throng_entity entity;
    throng_obstacle wall;
    throng_viewer_def def = {{10, 20}, 5, 2, 0, THRONG_SIGHT_LINES, 0};
    RETRY(books, throng_grid_create(&scene.def, &scene.grid));
    RETRY(books, throng_fog_create(scene.grid, &(throng_fog_def){2, 2, true}, &fog));
    RETRY(books, throng_fog_texture_create(fog, &(throng_fog_texture_def){.upscale = 1}, &texture));
    RETRY_CHANGE(books, fog, throng_fog_add_viewer(fog, &def, &viewer));
    def.range = 50;
    def.player = 1;
    RETRY_CHANGE(books, fog, throng_fog_set_viewer(fog, viewer, &def));
    RETRY_CHANGE(books, fog,
                 throng_fog_add_entity(fog, &(throng_entity_def){.position = {15, 20}}, &entity));
    RETRY(books, throng_grid_add_obstacle(scene.grid, throng_shape_circle(at(30, 20), 3), &wall));
    RETRY(books, throng_grid_set_obstacle_opaque(scene.grid, wall, true));
    const int before = books->allocations;
    throng_grid_update(scene.grid);
    expect_event(fog, entity, 2, 0);
    ck_assert(books->allocations == before && throng_fog_seen_by(fog, at(45, 20)) == 0);
    throng_fog_texture_destroy(texture);
    throng_fog_destroy(fog);
    free_world(&scene);
}

START_TEST(each_allocation_of_a_fog_may_fail) {
    fail_each_allocation(use_fog);
}
END_TEST

START_TEST(a_refused_call_leaves_the_fog_as_it_was) {
    world scene = blank_world(20, 20);
    throng_fog *fog = open_fog(&scene);
    throng_viewer viewers[2] = {add_viewer(fog, at(5, 5), 3, 0), add_viewer(fog, at(9, 9), 3, 1)};
    throng_entity entities[2] = {0};
    OK(throng_fog_add_entity(fog, &(throng_entity_def){.position = {5, 6}}, &entities[0]));
    throng_fog_update(fog);
    const uint64_t hash = throng_fog_hash(fog);
    const throng_vec2 places[2] = {{12, 12}, {25, 12}};
    const throng_viewer_def defs[] = {{{5, 5}, NAN, 2, 0, THRONG_SIGHT_FLOOD, 0},
                                      {{5, 5}, 3, -1, 0, THRONG_SIGHT_FLOOD, 0},
                                      {{5, 5}, 3, 2, 8, THRONG_SIGHT_FLOOD, 0},
                                      {{25, 5}, 3, 2, 0, THRONG_SIGHT_FLOOD, 0}};
    for (int index = 0; index < COUNT(defs); index++) {
        ck_assert(throng_fog_add_viewer(fog, &defs[index], &viewers[0]) != THRONG_OK);
        ck_assert(throng_fog_set_viewer(fog, viewers[0], &defs[index]) != THRONG_OK);
    }
    FAILS(throng_fog_move_viewers(fog, viewers, places, 2), THRONG_OUT_OF_BOUNDS);
    FAILS(throng_fog_move_entities(fog, entities, places, 2), THRONG_STALE_HANDLE);
    FAILS(throng_fog_add_entity(fog, &(throng_entity_def){.position = places[1]}, &entities[1]),
          THRONG_OUT_OF_BOUNDS);
    FAILS(throng_fog_share(fog, 8, 1), THRONG_INVALID_ARGUMENT);
    ck_assert(throng_fog_hash(fog) == hash);
    throng_fog_destroy(fog);
    free_world(&scene);
}
END_TEST

void add_fog_tests(Suite *suite) {
    TCase *group = add_case(suite, "fog");
    tcase_add_loop_test(group, counts_equal_a_fresh_recomputation, 0, 10 * seed_multiple());
    tcase_add_loop_test(group, a_saved_viewer_that_sees_off_the_map_is_refused, 0, 5);
    tcase_add_test(group, seventy_thousand_viewers_come_and_go);
    tcase_add_test(group, a_viewer_is_redone_once_and_only_when_it_must_be);
    tcase_add_loop_test(group, entities_appear_and_only_moving_ones_disappear, 0, 2);
    tcase_add_loop_test(group, a_texture_fades_to_the_fog_within_its_dirty_rectangle, 1, 5);
    tcase_add_test(group, each_allocation_of_a_fog_may_fail);
    tcase_add_test(group, a_refused_call_leaves_the_fog_as_it_was);
    add_fog_wall_tests(suite);
}
