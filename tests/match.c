#include "tests/match.h"

match *begin_match(int seed) {
    seed_random(seed);
    match *game = allocate(1, sizeof *game);
    game->scene = blank_world(MATCH_WIDTH, MATCH_HEIGHT);
    for (int wall = 0; wall < 14; wall++) {
        const throng_vec2 corner = random_point(&game->scene);
        paint_box(&game->scene, (int)corner.x - 20, (int)corner.y - 20, wall % 2 ? 60 : 2,
                  wall % 2 ? 2 : 60, WALL);
    }
    game->scene.def.heights = game->heights;
    game->scene.def.height_step = seed % 2 ? 0.25F : 0;
    game->scene.def.class_count = 2;
    game->scene.def.classes[1] = throng_class_amphibious();
    game->uses_links = seed % 3 == 0;
    return game;
}

void end_match(match *game) {
    free_world(&game->scene);
    free(game);
}

static void edit_obstacle(match *game, match_obstacle *obstacle) {
    throng_grid *grid = game->scene.grid;
    if (obstacle->handle.generation != 0 && random_below(3) == 0) {
        OK(throng_grid_remove_obstacle(grid, obstacle->handle));
        obstacle->handle.generation = 0;
        return;
    }
    const throng_vec2 centre = random_point(&game->scene);
    for (int index = 0; index < 4; index++) {
        obstacle->points[index].x = centre.x + random_between(-15, 15);
        obstacle->points[index].y = centre.y + random_between(-15, 15);
    }
    const float size = random_between(1, 9);
    const throng_shape shapes[] = {
        throng_shape_rectangle(at(centre.x - 50, centre.y), at(centre.x + 50, centre.y + 1)),
        throng_shape_rectangle(at(centre.x, centre.y - 50), at(centre.x + 1, centre.y + 50)),
        throng_shape_rectangle(centre, at(centre.x + size, centre.y + 4)),
        throng_shape_circle(centre, size), throng_shape_polygon(obstacle->points, 4)};
    obstacle->shape = shapes[random_below(COUNT(shapes))];
    OK(obstacle->handle.generation != 0
           ? throng_grid_move_obstacle(grid, obstacle->handle, obstacle->shape)
           : throng_grid_add_obstacle(grid, obstacle->shape, &obstacle->handle));
}

static void edit_area(match *game, bool of_heights) {
    throng_area area = {0, 0, 1 + random_below(20), 1};
    area.height += random_below(20);
    area.x = random_below(MATCH_WIDTH - area.width + 1);
    area.y = random_below(MATCH_HEIGHT - area.height + 1);
    const float base = random_between(-2, 1);
    const float rise = random_between(0, 0.3F);
    const uint8_t paint = (uint8_t)(random_below(2) * random_below(9));
    float heights[400];
    uint8_t paints[400];
    for (int index = 0; index < area.width * area.height; index++) {
        const int cell = (area.y + index / area.width) * MATCH_WIDTH + area.x + index % area.width;
        heights[index] =
            of_heights ? base + rise * (float)(index % area.width) : game->heights[cell];
        paints[index] = of_heights ? game->scene.paint[cell] : paint;
        game->heights[cell] = heights[index];
        game->scene.paint[cell] = paints[index];
    }
    OK(of_heights ? throng_grid_set_heights(game->scene.grid, area, heights)
                  : throng_grid_set_paint(game->scene.grid, area, paints));
}

/* A link is replaced at once, so that it keeps its slot and a fresh build numbers links alike. */
static void edit_link(match *game, int index) {
    while (index > 0 && game->links[index - 1].handle.generation == 0) {
        index--;
    }
    match_link *link = &game->links[index];
    if (link->handle.generation != 0) {
        OK(throng_grid_remove_link(game->scene.grid, link->handle));
    }
    link->def = throng_link_default_def();
    link->def.from = random_point(&game->scene);
    link->def.to = random_point(&game->scene);
    link->def.cost = random_between(1, 40);
    link->def.two_way = random_below(2);
    OK(throng_grid_add_link(game->scene.grid, &link->def, &link->handle));
}

void edit_at_random(match *game) {
    const int kind = random_below(10);
    if (kind < 2) {
        edit_area(game, kind);
    } else if (kind == 2) {
        game->scene.def.water_level = random_below(4) ? random_between(-2, 0) : -INFINITY;
        OK(throng_grid_set_water_level(game->scene.grid, game->scene.def.water_level));
    } else if (kind == 3 && game->uses_links) {
        edit_link(game, random_below(MATCH_LINKS));
    } else {
        edit_obstacle(game, &game->obstacles[random_below(MATCH_OBSTACLES)]);
    }
}

void order_at_random(match *game, match_order *order) {
    if (order->field.generation != 0) {
        OK(throng_flow_release(game->scene.flow, order->field));
    }
    const throng_vec2 camp = random_point(&game->scene);
    for (int unit = 0; unit < ORDER_UNITS; unit++) {
        const throng_vec2 anywhere = random_point(&game->scene);
        order->units[unit] = at(camp.x * 0.9 + anywhere.x * 0.1, camp.y * 0.9 + anywhere.y * 0.1);
    }
    for (int index = 0; index < COUNT(order->cells); index++) {
        const throng_vec2 point = random_point(&game->scene);
        order->cells[index] = (throng_cell){(int)point.x, (int)point.y};
    }
    const throng_vec2 position = random_point(&game->scene);
    const throng_goal goals[] = {
        throng_goal_point(position),
        throng_goal_point(position),
        throng_goal_moving(position),
        throng_goal_circle(position, 6),
        throng_goal_rectangle(position, at(position.x + 5, position.y + 3)),
        throng_goal_cells(order->cells, COUNT(order->cells))};
    order->def = field_to(position, order->units, ORDER_UNITS);
    order->def.goal = goals[random_below(COUNT(goals))];
    order->def.solver = (throng_solver)random_below(2);
    order->def.coverage = random_below(5) == 0 ? THRONG_COVER_MAP : THRONG_COVER_CORRIDOR;
    order->def.mover.radius = 0.4F + 0.5F * (float)random_below(3);
    order->def.priority = random_below(2);
    OK(throng_flow_request(game->scene.flow, &order->def, &order->field));
}

world rebuild_match(const match *game) {
    world fresh = game->scene;
    fresh.paint = NULL;
    build_world(&fresh);
    for (int index = 0; index < MATCH_OBSTACLES; index++) {
        throng_obstacle handle = game->obstacles[index].handle;
        if (handle.generation != 0) {
            OK(throng_grid_add_obstacle(fresh.grid, game->obstacles[index].shape, &handle));
        }
    }
    for (int index = 0; index < MATCH_LINKS; index++) {
        throng_link handle = game->links[index].handle;
        if (handle.generation != 0) {
            OK(throng_grid_add_link(fresh.grid, &game->links[index].def, &handle));
        }
    }
    /* Setting every height again makes the update redo every sector. */
    OK(throng_grid_set_heights(fresh.grid, (throng_area){0, 0, MATCH_WIDTH, MATCH_HEIGHT},
                               game->heights));
    settle(&fresh);
    return fresh;
}

uint64_t mix_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t index = 0; index < size; index++) {
        uint8_t byte = 0;
        memcpy(&byte, (const char *)bytes + index, 1);
        hash = (hash ^ byte) * 0x100000001b3U;
    }
    return hash;
}

uint64_t hash_field(const world *scene, throng_field field) {
    const throng_field_info info = poll_field(scene, field);
    const int facts[] = {(int)info.state, info.reaches_goal, info.tile_count};
    uint64_t hash = mix_bytes(1, facts, sizeof facts);
    for (int cell = 0; cell < scene->width * scene->height; cell += 7) {
        const int row = cell / scene->width;
        const throng_vec2 point = at(cell % scene->width + 0.3, row + 0.2);
        /* Leading out of walls is slow, so few of those cells are sampled. */
        if (cell % 20 != 0 && cell_info(scene, (int)point.x, (int)point.y).clearance < 1.5F) {
            continue;
        }
        const throng_steer steer = steer_at(scene, field, point);
        float values[] = {steer.direction.x, steer.direction.y, (float)steer.state, steer.in_sight,
                          0};
        (void)throng_flow_cost(scene->flow, field, point, &values[4]);
        hash = mix_bytes(hash, values, sizeof values);
    }
    return hash;
}
