#include "tests/busy.h"

#include "throng/crowd_query.h"
#include "throng/terrain.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = 160,
    HEIGHT = 110
};

static void must(bool holds, const char *call) {
    if (!holds) {
        (void)fprintf(stderr, "the busy scene failed at %s\n", call);
        abort();
    }
}

#define MUST(call) must((call) == THRONG_OK, #call)

static int32_t roll(uint32_t *luck, int32_t limit) {
    *luck = *luck * 1664525U + 1013904223U;
    return (int32_t)((uint64_t)(*luck ^ *luck >> 15) * (uint64_t)limit >> 32);
}

/* The cells are two units wide, and the origin is not zero. */
static throng_vec2 somewhere(uint32_t *luck) {
    const float x = (float)roll(luck, WIDTH * 16) / 8;
    return (throng_vec2){x - 40, (float)roll(luck, HEIGHT * 16) / 8 + 10};
}

static throng_grid *make_grid(throng_runtime runtime) {
    static float heights[WIDTH * HEIGHT];
    throng_terrain_def terrain = throng_terrain_default_def();
    terrain.width = WIDTH;
    terrain.height = HEIGHT;
    terrain.style = THRONG_TERRAIN_CLIFFS;
    terrain.feature_size = 70;
    MUST(throng_terrain_generate(&terrain, heights));
    throng_grid_def def = throng_grid_default_def();
    def.width = WIDTH;
    def.height = HEIGHT;
    def.heights = heights;
    def.origin = (throng_vec2){-40, 10};
    def.cell_size = 2;
    def.class_count = 2;
    def.classes[1] = throng_class_amphibious();
    def.runtime = runtime;
    throng_grid *grid = NULL;
    MUST(throng_grid_create(&def, &grid));
    return grid;
}

/* Squads of workers, tanks, flyers and climbers, among plain ones. */
static void give_manners(throng_unit_def *unit, int32_t index) {
    switch (index / BUSY_SQUAD) {
    case 1:
        unit->collision_layer = 1;
        unit->passes_friends = 1 << 1;
        break;
    case 2:
        unit->turn_rate = 0.5F + (float)(index % 3);
        unit->priority = 2;
        break;
    case 5:
        unit->mover.movement_class = index % 2 == 0 ? THRONG_FLYING_CLASS : 0;
        break;
    case 6:
        unit->is_slowed_by_cost = true;
        unit->uphill_drag = 2;
        break;
    default:
        unit->user = (uint64_t)index << 33;
    }
}

static void enlist(busy *scene, int32_t index, throng_vec2 position) {
    const int32_t squad = index / BUSY_SQUAD;
    const float radius = index % 12 == 0 ? 2.8F : index % 6 == 0 ? 1.8F : 0.8F;
    throng_unit_def unit = {.position = position,
                            .mover = {squad % 4 == 3, radius},
                            .speed = 7 + (float)(index % 2),
                            .acceleration = 40,
                            .player = squad % 3};
    give_manners(&unit, index);
    const throng_viewer_def viewer = {
        position, 14 + radius * 8, 3, unit.player, (throng_sight)(index % 7 % 3), 0};
    const throng_entity_def entity = {position, {radius, radius}, index % 5 == 0};
    MUST(throng_crowd_add_unit(scene->world.crowd, &unit, &scene->units[index]));
    MUST(throng_fog_add_viewer(scene->world.fog, &viewer, &scene->viewers[index]));
    MUST(throng_fog_add_entity(scene->world.fog, &entity, &scene->entities[index]));
}

static void request_field(busy *scene, uint32_t *luck) {
    /* Few goals and starts, so that the cache has something to remember. */
    uint32_t few = (uint32_t)roll(luck, 3);
    const throng_vec2 start = somewhere(&few);
    throng_field_def def = throng_field_default_def();
    def.goal = throng_goal_point(somewhere(&few));
    def.starts = &start;
    def.start_count = 1;
    def.solver = (throng_solver)roll(&few, 2);
    def.priority = 1;
    MUST(throng_flow_request(scene->world.flow, &def, &scene->field));
}

static void relink(busy *scene, uint32_t *luck) {
    throng_link_def def = throng_link_default_def();
    /* From beside a unit, so that some take it. */
    MUST(throng_crowd_read(scene->world.crowd, &scene->units[roll(luck, BUSY_UNITS)], 1, &def.from,
                           NULL, NULL));
    def.to = somewhere(luck);
    def.two_way = true;
    def.seconds = (float[]){0, 0.7F, INFINITY}[roll(luck, 3)];
    MUST(throng_grid_add_link(scene->world.grid, &def, &scene->link));
}

void busy_begin(busy *scene, throng_runtime runtime, size_t cache_bytes) {
    *scene = (busy){.world.grid = make_grid(runtime)};
    throng_world *world = &scene->world;
    MUST(throng_flow_create(world->grid, &(throng_flow_def){cache_bytes}, &world->flow));
    MUST(throng_graph_prepare(throng_flow_graph(world->flow), (throng_mover){0, 0}));
    MUST(throng_crowd_create(world->flow, NULL, &world->crowd));
    MUST(throng_fog_create(world->grid, &(throng_fog_def){3, 2, true}, &world->fog));
    uint32_t luck = 7;
    for (int32_t first = 0; first < BUSY_UNITS; first += BUSY_SQUAD) {
        throng_vec2 places[BUSY_SQUAD];
        while (throng_crowd_find_room(world->crowd, (throng_mover){0, 1.2F}, somewhere(&luck),
                                      BUSY_SQUAD, places) != THRONG_OK) {
        }
        for (int32_t index = 0; index < BUSY_SQUAD; index++) {
            enlist(scene, first + index, places[index]);
        }
    }
    for (int32_t index = 0; index < BUSY_OBSTACLES; index++) {
        MUST(throng_grid_add_obstacle(world->grid, throng_shape_circle(somewhere(&luck), 9),
                                      &scene->obstacles[index]));
        MUST(throng_grid_set_obstacle_opaque(world->grid, scene->obstacles[index], index % 2 == 0));
    }
    MUST(throng_grid_set_gate(world->grid, scene->obstacles[0], 1 << 1, 0));
    relink(scene, &luck);
    request_field(scene, &luck);
}

/* Between two of the squad's own places, so that the legs are short. */
static void patrol(const busy *scene, const throng_unit *units, throng_order_def def) {
    throng_order_def legs[2] = {def, def};
    throng_vec2 ends[BUSY_SQUAD];
    MUST(throng_crowd_read(scene->world.crowd, units, BUSY_SQUAD, ends, NULL, NULL));
    legs[0].goal = throng_goal_point(ends[BUSY_SQUAD - 1]);
    legs[1].goal = throng_goal_point(ends[1]);
    MUST(throng_crowd_patrol(scene->world.crowd, units, BUSY_SQUAD, legs, 2));
}

static void give_order(busy *scene, uint32_t *luck) {
    const int32_t squad = roll(luck, BUSY_SQUADS);
    const throng_unit *units = &scene->units[squad * BUSY_SQUAD];
    const int32_t kind = roll(luck, 10);
    const throng_unit target = scene->units[(squad + 1) % BUSY_SQUADS * BUSY_SQUAD];
    throng_order_def def = throng_order_default_def();
    def.goal =
        kind == 4 ? throng_goal_circle(somewhere(luck), 12) : throng_goal_point(somewhere(luck));
    def.formation = (throng_formation)(kind % 4);
    def.facing.y = (float)roll(luck, 2);
    def.is_queued = roll(luck, 4) == 0;
    def.keeps_pace = roll(luck, 3) == 0;
    if (kind < 5) {
        MUST(throng_crowd_move(scene->world.crowd, units, BUSY_SQUAD, &def));
    } else if (kind < 7) {
        MUST(throng_crowd_pursue(scene->world.crowd, units, BUSY_SQUAD, target,
                                 (float)(kind - 5) * 6));
    } else if (kind == 7) {
        MUST(throng_crowd_hold(scene->world.crowd, units, BUSY_SQUAD / 2));
    } else if (kind == 8) {
        MUST(throng_crowd_engage(scene->world.crowd, units, BUSY_SQUAD,
                                 &(throng_engage_def){target, 14, 1, def.is_queued}));
    } else {
        patrol(scene, units, def);
    }
}

/* What a game does to single units. */
static void meddle(const busy *scene, uint32_t *luck) {
    throng_crowd *crowd = scene->world.crowd;
    const throng_unit *unit = &scene->units[roll(luck, BUSY_UNITS)];
    const throng_vec2 position = somewhere(luck);
    const throng_vec2 velocity = {(position.x - 120) / 4, (position.y - 120) / 3};
    switch (roll(luck, 8)) {
    case 0:
        MUST(throng_crowd_drive(crowd, unit, &velocity, 1));
        break;
    case 1:
        MUST(throng_crowd_set_speeds(crowd, unit, &(float){position.y / 6}, 1));
        break;
    case 2:
        MUST(throng_crowd_set_positions(crowd, unit, &position, 1));
        break;
    case 3:
        MUST(throng_crowd_end_crossing(crowd, scene->units, BUSY_UNITS));
        break;
    default:
        MUST(throng_crowd_push(crowd, unit, &velocity, 1));
    }
}

static void edit(busy *scene, uint32_t *luck) {
    throng_grid *grid = scene->world.grid;
    const throng_vec2 position = somewhere(luck);
    const throng_vec2 corners[3] = {
        position, {position.x + 30, position.y + 7}, {position.x + 5, position.y + 12}};
    const int32_t column = roll(luck, WIDTH - 3);
    const throng_area area = {column, roll(luck, HEIGHT - 2), 3, 2};
    const throng_obstacle obstacle = scene->obstacles[roll(luck, BUSY_OBSTACLES)];
    switch (roll(luck, 8)) {
    case 0:
        MUST(throng_grid_set_heights(grid, area, (const float[]){20, 20.5F, 21, 20, 20.5F, 21}));
        break;
    case 1:
        MUST(throng_grid_set_paint(grid, area, (const uint8_t[]){4, 4, 9, 255, 255, 2}));
        break;
    case 2:
        MUST(throng_grid_set_water_level(grid, (float)roll(luck, 12)));
        break;
    case 3:
        MUST(throng_grid_remove_link(grid, scene->link));
        relink(scene, luck);
        break;
    case 4:
        MUST(throng_grid_set_gate(grid, obstacle, (uint32_t)column % 2 << 1, (uint32_t)area.y % 3));
        break;
    default:
        MUST(throng_grid_move_obstacle(grid, obstacle, throng_shape_polygon(corners, 3)));
    }
}

static void replace_unit(busy *scene, uint32_t *luck) {
    /* Now and then the first of a squad, who may be a target. */
    const int32_t drawn = roll(luck, BUSY_UNITS);
    const int32_t index = drawn % 2 == 0 ? drawn : drawn - drawn % BUSY_SQUAD;
    MUST(throng_crowd_remove_unit(scene->world.crowd, scene->units[index]));
    MUST(throng_fog_remove_viewer(scene->world.fog, scene->viewers[index]));
    MUST(throng_fog_remove_entity(scene->world.fog, scene->entities[index]));
    enlist(scene, index, somewhere(luck));
}

void busy_tick(busy *scene) {
    const throng_world *world = &scene->world;
    throng_vec2 positions[BUSY_UNITS];
    throng_grid_update(world->grid);
    MUST(throng_flow_update(world->flow, 30));
    MUST(throng_crowd_update(world->crowd, 0.05F));
    throng_fog_update(world->fog);
    MUST(throng_crowd_read(world->crowd, scene->units, BUSY_UNITS, positions, NULL, NULL));
    MUST(throng_fog_move_viewers(world->fog, scene->viewers, positions, BUSY_UNITS));
    MUST(throng_fog_move_entities(world->fog, scene->entities, positions, BUSY_UNITS));

    uint32_t luck = (uint32_t)scene->tick++ * 2654435761U;
    if (scene->tick < 12 || scene->tick % 40 == 0) {
        give_order(scene, &luck);
    }
    if (scene->tick % 9 == 0) {
        meddle(scene, &luck);
    }
    if (scene->tick % 25 == 0) {
        edit(scene, &luck);
    }
    if (scene->tick % 50 == 0) {
        replace_unit(scene, &luck);
        MUST(throng_fog_share(world->fog, 0, (uint32_t)roll(&luck, 8)));
        throng_grid_update(world->grid); /* so that the graph and the fog are left lagging */
    }
    if (scene->tick % (scene->tick < 300 ? 4 : 36) == 0) {
        MUST(throng_flow_release(world->flow, scene->field));
        request_field(scene, &luck);
    }
}

void busy_hash(const busy *scene, uint64_t hashes[4]) {
    hashes[0] = throng_grid_hash(scene->world.grid);
    hashes[1] = throng_flow_hash(scene->world.flow);
    hashes[2] = throng_crowd_hash(scene->world.crowd);
    hashes[3] = throng_fog_hash(scene->world.fog);
}

void *busy_save(const busy *scene, size_t *size) {
    must(throng_world_save(&scene->world, NULL, 0, size) == THRONG_LIMIT_REACHED, "measuring");
    void *bytes = malloc(*size);
    MUST(throng_world_save(&scene->world, bytes, *size, size));
    return bytes;
}

static void ask_the_way(const busy *scene, throng_vec2 from, throng_vec2 to) {
    throng_search *search = NULL;
    MUST(throng_search_create(throng_flow_graph(scene->world.flow), &search));
    const throng_path_def def = {{0, 0}, from, throng_goal_point(to), THRONG_PATH_HIERARCHICAL, 0};
    throng_path path;
    const throng_status status = throng_search_find(search, &def, &path);
    must(status == THRONG_OK || status == THRONG_NOT_READY, "searching");
    const throng_status routed = throng_crowd_find_route(
        scene->world.crowd, search, scene->units[scene->tick % BUSY_UNITS], &path);
    must(routed == THRONG_OK || routed == THRONG_NOT_READY, "finding a route");
    const throng_goal places[] = {throng_goal_point(from), def.goal};
    const throng_placement_def site = {throng_shape_circle(to, 8), def.mover, places, 2};
    throng_placement placement;
    must(throng_search_check_placement(search, &site, &placement) == status, "placing");
    throng_search_destroy(search);
    throng_waypoint waypoints[64];
    throng_track track;
    MUST(throng_flow_trace(scene->world.flow, scene->field, from, waypoints, 64, &track));
}

static void ask_of_units(const busy *scene, throng_vec2 point) {
    const throng_crowd *crowd = scene->world.crowd;
    const throng_unit_filter filter = throng_unit_default_filter();
    throng_unit_info infos[BUSY_SQUAD];
    throng_neighbour found[BUSY_SQUAD];
    throng_unit near[8];
    int32_t count = 0;
    MUST(throng_crowd_find_near(crowd, point, 30, near, 8, &count));
    MUST(throng_crowd_find_under(crowd, throng_shape_circle(point, 30), near, 8, &count));
    MUST(throng_crowd_find_nearest(crowd, point, &filter, found, BUSY_SQUAD, &count));
    MUST(throng_crowd_find_enemies(crowd, scene->units, BUSY_SQUAD, &filter, found));
    MUST(throng_crowd_describe(crowd, scene->units, BUSY_SQUAD, infos));
}

void busy_ask(const busy *scene, int32_t seed) {
    const throng_world *world = &scene->world;
    uint32_t luck = (uint32_t)seed;
    const throng_vec2 from = somewhere(&luck);
    const throng_vec2 to = somewhere(&luck);
    ask_the_way(scene, from, to);
    throng_ray_hit hit;
    throng_field_info field;
    int32_t count = 0;
    MUST(throng_grid_cast_ray(world->grid, 0, from, to, &hit));
    MUST(throng_flow_describe_field(world->flow, scene->field, &field));
    ask_of_units(scene, from);
    MUST(throng_fog_changes(world->fog, 1, NULL, 0, &count));
    throng_fog_texture *texture = NULL;
    throng_fog_pixels pixels;
    MUST(throng_fog_texture_create(world->fog, &(throng_fog_texture_def){.upscale = 1}, &texture));
    MUST(throng_fog_texture_update(texture, world->fog, 0.1F, &pixels));
    throng_fog_texture_destroy(texture);
    size_t size = 0;
    free(busy_save(scene, &size));
}
