#include <stdio.h>
#include <throng/throng.h>

int main(void) {
    throng_map map;
    if (throng_map_read("cliffs.png", NULL, &map, NULL) != THRONG_OK) {
        return 1;
    }
    const throng_grid_def ground = throng_map_grid_def(&map);
    throng_world world = {0};
    throng_grid_create(&ground, &world.grid);            /* who can walk where */
    throng_flow_create(world.grid, NULL, &world.flow);   /* the way to each goal */
    throng_crowd_create(world.flow, NULL, &world.crowd); /* the units */

    throng_unit army[300];
    throng_unit_def unit = throng_unit_default_def();
    for (int index = 0; index < 300; index++) {
        throng_crowd_find_room(world.crowd, unit.mover, (throng_vec2){20, 75}, 1, &unit.position);
        throng_crowd_add_unit(world.crowd, &unit, &army[index]);
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point((throng_vec2){125, 70});
    throng_crowd_move(world.crowd, army, 300, &order);

    for (int tick = 0; tick < 1200; tick++) { /* a minute, at 20 ticks a second */
        throng_grid_update(world.grid);
        throng_flow_update(world.flow, 100);
        throng_crowd_update(world.crowd, 0.05F);
    }
    throng_crowd_read(world.crowd, army, 1, &unit.position, NULL, NULL);
    printf("The first unit is at %.0f, %.0f.\n", unit.position.x, unit.position.y);
    throng_world_destroy(&world);
    throng_map_free(&map);
}
