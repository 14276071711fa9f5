#include <stdio.h>
#include <throng/throng.h>

/* Sends three units round a wall. */
int main(void) {
    throng_vec2 units[3] = {{10, 20}, {12, 50}, {10, 80}};
    throng_grid_def map = throng_grid_default_def();
    map.width = map.height = 100; /* flat, unless map.heights is set */
    const throng_shape wall = throng_shape_rectangle((throng_vec2){48, 10}, (throng_vec2){52, 90});
    throng_field_def order = throng_field_default_def();
    order.goal = throng_goal_point((throng_vec2){90, 50});
    order.starts = units;
    order.start_count = 3;

    throng_grid *grid = NULL;
    throng_flow *flow = NULL;
    throng_obstacle obstacle;
    throng_field field;
    if (throng_grid_create(&map, &grid) || throng_grid_add_obstacle(grid, wall, &obstacle) ||
        throng_flow_create(grid, NULL, &flow) || throng_flow_request(flow, &order, &field)) {
        return 1; /* each call returns a status, and THRONG_OK is 0 */
    }
    for (int tick = 0; tick < 300; tick++) {
        throng_steer steers[3];
        throng_grid_update(grid);
        if (throng_flow_update(flow, 100) ||
            throng_flow_sample_many(flow, field, units, 3, steers)) {
            return 1;
        }
        for (int unit = 0; unit < 3; unit++) {
            const float step = steers[unit].state == THRONG_STEER_MOVING ? 0.5F : 0;
            units[unit].x += step * steers[unit].direction.x;
            units[unit].y += step * steers[unit].direction.y;
        }
    }
    printf("The first unit is in cell %d, %d.\n", (int)units[0].x, (int)units[0].y);
    throng_flow_destroy(flow);
    throng_grid_destroy(grid);
}
