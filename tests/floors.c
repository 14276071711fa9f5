#include "tests/floors.h"

#define CLIMB 0.5F
#define HEADROOM 2.0F

enum {
    ALL_FLOORS = FLOOR_LEVELS * FLOOR_CELLS,
    NO_FLOOR = -1
};

void clear_level(floors *plan, int level) {
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        plan->heights[level * FLOOR_CELLS + cell] = NAN;
    }
}

floors *bare_floors(void) {
    floors *plan = allocate(1, sizeof *plan);
    for (int level = 1; level < FLOOR_LEVELS; level++) {
        clear_level(plan, level);
    }
    return plan;
}

void plan_viaduct(floors *plan, int level, throng_area area, float height) {
    const bool runs_east = area.width > area.height;
    for (int y = 0; y < area.height; y++) {
        for (int x = 0; x < area.width; x++) {
            const float from_end = runs_east ? fminf((float)x, (float)(area.width - 1 - x))
                                             : fminf((float)y, (float)(area.height - 1 - y));
            plan->heights[level * FLOOR_CELLS + (area.y + y) * FLOOR_SIDE + area.x + x] =
                fminf(0.37F * (from_end + 1) + 0.01F * (float)level, height);
        }
    }
}

throng_grid_def floors_def(const floors *plan, const throng_allocator *allocator) {
    throng_grid_def def = throng_grid_default_def();
    def.width = def.height = FLOOR_SIDE;
    def.heights = plan->heights;
    def.paint = plan->paint;
    def.classes[0].max_slope = INFINITY;
    def.classes[0].slope_cost = 1;
    def.deck_sectors = 9 * (FLOOR_LEVELS - 1);
    def.runtime.allocator = allocator != NULL ? *allocator : def.runtime.allocator;
    return def;
}

throng_status lay_level(throng_grid *grid, const floors *plan, int level) {
    const int first = level * FLOOR_CELLS;
    return throng_grid_set_deck(grid, level, (throng_area){0, 0, FLOOR_SIDE, FLOOR_SIDE},
                                &plan->heights[first], &plan->paint[first]);
}

world build_floors(const floors *plan) {
    world scene = blank_world(FLOOR_SIDE, FLOOR_SIDE);
    scene.def = floors_def(plan, NULL);
    build_world(&scene);
    for (int level = 1; level < FLOOR_LEVELS; level++) {
        OK(lay_level(scene.grid, plan, level));
    }
    settle(&scene);
    return scene;
}

throng_place place_of_floor(int floor) {
    const int row = floor % FLOOR_CELLS / FLOOR_SIDE;
    return (throng_place){at(floor % FLOOR_SIDE + 0.5, row + 0.5), floor / FLOOR_CELLS};
}

static bool has_headroom(const floors *plan, int floor) {
    for (int other = floor % FLOOR_CELLS; other < ALL_FLOORS; other += FLOOR_CELLS) {
        const float gap = plan->heights[other] - plan->heights[floor];
        if (gap > 0 && gap < HEADROOM) {
            return false;
        }
    }
    return !isnan(plan->heights[floor]);
}

bool is_walkable(const floors *plan, int floor) {
    return has_headroom(plan, floor) && plan->paint[floor] != WALL;
}

int random_floor(const floors *plan, int level) {
    for (int tries = 0;; tries++) {
        const int floor = (tries < 2000 ? level : 0) * FLOOR_CELLS + random_below(FLOOR_CELLS);
        if (is_walkable(plan, floor)) {
            return floor;
        }
    }
}

/* The floor that a straight step leads to: on the same level, or on one within the climb. */
static int step_from(const floors *plan, int floor, int dx, int dy) {
    const int x = floor % FLOOR_SIDE + dx;
    const int y = floor % FLOOR_CELLS / FLOOR_SIDE + dy;
    if (floor == NO_FLOOR || x < 0 || y < 0 || x >= FLOOR_SIDE || y >= FLOOR_SIDE) {
        return NO_FLOOR;
    }
    for (int next = y * FLOOR_SIDE + x; next < ALL_FLOORS; next += FLOOR_CELLS) {
        if ((next / FLOOR_CELLS == floor / FLOOR_CELLS ||
             fabsf(plan->heights[next] - plan->heights[floor]) <= CLIMB) &&
            is_walkable(plan, next)) {
            return next;
        }
    }
    return NO_FLOOR;
}

/* A diagonal step needs both ways round the corner. */
static int neighbour_of(const floors *plan, int floor, int dx, int dy) {
    if (dx == 0 || dy == 0) {
        return step_from(plan, floor, dx, dy);
    }
    const int next = step_from(plan, step_from(plan, floor, dx, 0), 0, dy);
    return next == step_from(plan, step_from(plan, floor, 0, dy), dx, 0) ? next : NO_FLOOR;
}

double *naive_floor_costs(const floors *plan, int goal) {
    double *costs = allocate(ALL_FLOORS, sizeof *costs);
    int *queue = allocate(ALL_FLOORS, sizeof *queue);
    bool *is_queued = allocate(ALL_FLOORS, sizeof *is_queued);
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        costs[floor] = floor == goal ? 0 : INFINITY;
    }
    queue[0] = goal;
    for (int head = 0, tail = 1; head < tail; head++) {
        const int floor = queue[head % ALL_FLOORS];
        is_queued[floor] = false;
        for (int side = 0; side < 9; side++) {
            const int dx = side % 3 - 1;
            const int dy = side / 3 - 1;
            const int next = neighbour_of(plan, floor, dx, dy);
            const double cost = costs[floor] + sqrt(dx * dx + dy * dy);
            if (next == NO_FLOOR || cost >= costs[next] - 1e-9) {
                continue;
            }
            costs[next] = cost;
            if (!is_queued[next]) {
                is_queued[next] = true;
                queue[tail++ % ALL_FLOORS] = next;
            }
        }
    }
    free(queue);
    free(is_queued);
    return costs;
}
