#include "tests/melee.h"

#include "tests/match.h"

static throng_grid *make_grid(throng_runtime runtime) {
    static float heights[MELEE_WIDTH * MELEE_HEIGHT];
    throng_grid_def def = throng_grid_default_def();
    def.cell_size = (float[]){1, 2, 0.5F, 1.5F}[random_below(4)];
    throng_terrain_def terrain = throng_terrain_default_def();
    terrain.width = def.width = MELEE_WIDTH;
    terrain.height = def.height = MELEE_HEIGHT;
    terrain.seed = (uint64_t)random_below(1000);
    terrain.style = (throng_terrain_style)random_below(3);
    terrain.relief = 5 * def.cell_size;
    terrain.feature_size = 60;
    OK(throng_terrain_generate(&terrain, heights));
    def.heights = heights;
    def.origin = random_below(2) ? at(0, 0) : at(-40, 12);
    def.class_count = MELEE_CLASSES;
    def.classes[1] = throng_class_amphibious();
    def.classes[2] = throng_class_naval(0.1F * def.cell_size);
    def.runtime = runtime;
    throng_grid *grid = NULL;
    OK(throng_grid_create(&def, &grid));
    return grid;
}

void melee_begin(melee *game, throng_runtime runtime, size_t cache_bytes) {
    throng_world *made = &game->world;
    made->grid = make_grid(runtime);
    game->map = throng_grid_describe(made->grid);
    game->favourite = random_below(1 << 20);
    for (int32_t player = 0; player < MELEE_PLAYERS; player++) {
        game->teams[player] = player;
    }
    throng_fog_def fog = throng_fog_default_def();
    fog.player_count = MELEE_PLAYERS;
    fog.scale = 1 + random_below(3);
    OK(throng_flow_create(made->grid, &(throng_flow_def){.cache_bytes = cache_bytes}, &made->flow));
    OK(throng_crowd_create(made->flow, NULL, &made->crowd));
    OK(throng_fog_create(made->grid, &fog, &made->fog));
}

void melee_update(const melee *game, int32_t budget, float seconds) {
    throng_grid_update(game->world.grid);
    OK(throng_flow_update(game->world.flow, budget));
    OK(throng_crowd_update(game->world.crowd, seconds));
    throng_fog_update(game->world.fog);
}

#define MIX(hash, ...)                                                                             \
    mix_bytes(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

static uint64_t look_at_fields(const melee *game, throng_vec2 point, uint64_t hash) {
    for (int index = 0; index < MELEE_THINGS; index++) {
        const throng_field field = game->handles.fields[index];
        throng_field_info info = {0};
        throng_steer steer = {0};
        float cost = 0;
        hash = MIX(hash, throng_flow_describe_field(game->world.flow, field, &info),
                   throng_flow_sample(game->world.flow, field, point, &steer),
                   throng_flow_cost(game->world.flow, field, point, &cost));
        hash = MIX(hash, info.state, info.reaches_goal, info.tile_count, steer.direction.x,
                   steer.direction.y, steer.state, steer.in_sight, cost);
    }
    const throng_flow_info flow = throng_flow_describe(game->world.flow);
    return MIX(hash, flow.field_count, flow.queued_count, flow.tile_count);
}

static uint64_t look_at_units(const melee *game, throng_vec2 point, uint64_t hash) {
    throng_unit near[MELEE_SQUADS * MELEE_SQUAD];
    int32_t count = 0;
    OK(throng_crowd_find_near(game->world.crowd, point, 20 * game->map.cell_size, near, COUNT(near),
                              &count));
    for (int32_t index = 0; index < count; index++) {
        throng_vec2 position;
        throng_vec2 velocity;
        throng_unit_state state;
        OK(throng_crowd_read(game->world.crowd, &near[index], 1, &position, &velocity, &state));
        hash = MIX(hash, near[index].index, position.x, position.y, velocity.x, velocity.y, state);
    }
    return hash;
}

static uint64_t look_at_events(const melee *game, uint64_t hash) {
    const throng_event *events = NULL;
    int32_t count = 0;
    OK(throng_crowd_events(game->world.crowd, &events, &count));
    for (int32_t index = 0; index < count; index++) {
        hash = MIX(hash, events[index].kind, events[index].unit.index, events[index].link.index,
                   (double)events[index].user);
    }
    return hash;
}

static uint64_t look_at_unit(const melee *game, throng_search *search, throng_unit unit,
                             uint64_t hash) {
    const throng_crowd *crowd = game->world.crowd;
    const throng_unit_filter filter = throng_unit_default_filter();
    throng_unit_info info;
    throng_neighbour enemy;
    throng_path path = {0};
    OK(throng_crowd_describe(crowd, &unit, 1, &info));
    OK(throng_crowd_find_enemies(crowd, &unit, 1, &filter, &enemy));
    hash = MIX(hash, info.facing.x, info.preferred_velocity.y, info.goal.kind, info.goal.low.x,
               info.target.index, info.link.index, info.crossing_left, info.queued_count,
               enemy.unit.index, enemy.gap, throng_crowd_find_route(crowd, search, unit, &path));
    return mix_bytes(hash, path.waypoints, (size_t)path.count * sizeof *path.waypoints);
}

static uint64_t look_at_site(melee *game, throng_search *search, uint64_t hash) {
    throng_vec2 corners[4];
    throng_cell cells[2][3];
    throng_goal places[2];
    throng_placement_def def = {.shape = draw_shape(game, corners), .goals = places};
    def.mover = draw_mover(game);
    for (; def.goal_count < 2; def.goal_count++) {
        places[def.goal_count] = draw_goal(game, cells[def.goal_count], false);
    }
    throng_placement placement = {0};
    throng_unit under = {0};
    int32_t count = 0;
    hash = MIX(hash, throng_search_check_placement(search, &def, &placement));
    OK(throng_crowd_find_under(game->world.crowd, def.shape, &under, 1, &count));
    return MIX(hash, placement.is_free, placement.cuts_off, under.index, count);
}

/* As a player would, who picks the nearest unit and tries where a building might go. */
static uint64_t look_closely(melee *game, throng_vec2 point, uint64_t hash) {
    throng_search *search = NULL;
    OK(throng_search_create(throng_flow_graph(game->world.flow), &search));
    const throng_unit_filter filter = {
        .range = INFINITY, .teams = ~draw_mask(MELEE_PLAYERS), .layers = UINT32_MAX};
    throng_neighbour nearest;
    int32_t count = 0;
    OK(throng_crowd_find_nearest(game->world.crowd, point, &filter, &nearest, 1, &count));
    hash = count > 0 ? look_at_unit(game, search, nearest.unit, hash) : hash;
    hash = look_at_site(game, search, hash);
    throng_search_destroy(search);
    return hash;
}

static uint64_t look_at_fog(const melee *game, throng_vec2 point, uint64_t hash) {
    for (int32_t player = 0; player < MELEE_PLAYERS; player++) {
        int32_t changes = 0;
        OK(throng_fog_changes(game->world.fog, player, NULL, 0, &changes));
        hash = MIX(hash, changes, throng_fog_at(game->world.fog, player, point));
    }
    int32_t count = 0;
    const throng_fog_event *events = throng_fog_events(game->world.fog, &count);
    return mix_bytes(hash, events, (size_t)count * sizeof *events);
}

uint64_t melee_look(melee *game) {
    const throng_vec2 point = draw_point(game);
    const uint64_t hash = look_at_units(game, point, look_at_fields(game, point, 1));
    return look_at_fog(game, point, look_at_events(game, look_closely(game, point, hash)));
}

void melee_clear(melee *game) {
    const throng_world *live = &game->world;
    const melee_handles *held = &game->handles;
    for (int squad = 0; squad < MELEE_SQUADS; squad++) {
        for (int32_t index = 0; index < held->unit_counts[squad]; index++) {
            OK(throng_crowd_remove_unit(live->crowd, held->units[squad][index]));
        }
    }
#define REMOVE(call, object, handle)                                                               \
    FAILS(call(object, handle), (handle).generation != 0 ? THRONG_OK : THRONG_STALE_HANDLE)
    for (int index = 0; index < MELEE_THINGS; index++) {
        REMOVE(throng_grid_remove_obstacle, live->grid, held->obstacles[index]);
        REMOVE(throng_grid_remove_link, live->grid, held->links[index]);
        REMOVE(throng_flow_release, live->flow, held->fields[index]);
        REMOVE(throng_fog_remove_viewer, live->fog, held->viewers[index]);
        REMOVE(throng_fog_remove_entity, live->fog, held->entities[index]);
    }
    game->handles = (melee_handles){0};
}
