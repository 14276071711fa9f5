#include "tests/scenery.h"

static void add_fence(scenery *land, site from, site to) {
    if ((land->count & (land->count - 1)) == 0) {
        fence *grown = realloc(land->fences, (2 * (size_t)land->count + 1) * sizeof *grown);
        REQUIRE(grown != NULL, "out of memory");
        land->fences = grown;
    }
    land->fences[land->count++] = (fence){from, to, land->owners};
}

void add_to_scenery(scenery *land, throng_polygon polygon) {
    for (int first = 0, ring = 0; first < polygon.point_count; ring++) {
        const int size = polygon.ring_count > 0 ? polygon.ring_sizes[ring] : polygon.point_count;
        for (int index = 0; index < size; index++) {
            add_fence(land, site_of(polygon.points[first + index]),
                      site_of(polygon.points[first + (index + 1) % size]));
        }
        first += size;
    }
    land->owners++;
}

scenery scenery_of_cells(const world *scene) {
    scenery land = {0};
    for (int y = 0; y <= scene->height; y++) {
        for (int x = 0; x <= scene->width; x++) {
            if (is_open(scene, x, y) != is_open(scene, x, y - 1)) {
                add_fence(&land, (site){x, y}, (site){x + 1, y});
            }
            if (is_open(scene, x, y) != is_open(scene, x - 1, y)) {
                add_fence(&land, (site){x, y}, (site){x, y + 1});
            }
        }
    }
    land.owners = 1;
    return land;
}

static double turn_of(site from, site to, site point) {
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

static double gap_between(site first, site second) {
    return sqrt((first.x - second.x) * (first.x - second.x) +
                (first.y - second.y) * (first.y - second.y));
}

bool is_free_in(const scenery *land, site point) {
    const fence *fences = land->fences;
    for (int owner = 0, index = 0; owner < land->owners; owner++) {
        bool inside = false;
        for (; index < land->count && fences[index].owner == owner; index++) {
            const fence each = fences[index];
            inside ^= (each.from.y > point.y) != (each.to.y > point.y) &&
                      (turn_of(each.from, each.to, point) > 0) == (each.to.y > each.from.y);
        }
        if (inside != (owner == 0)) {
            return false;
        }
    }
    return true;
}

/* An end on the other's line counts as being on one side of it, so chains cross once. */
static bool crosses(fence first, fence second) {
    return (turn_of(first.from, first.to, second.from) > 0) !=
               (turn_of(first.from, first.to, second.to) > 0) &&
           (turn_of(second.from, second.to, first.from) > 0) !=
               (turn_of(second.from, second.to, first.to) > 0);
}

static site part_way(fence line, double share) {
    return (site){line.from.x + (line.to.x - line.from.x) * share,
                  line.from.y + (line.to.y - line.from.y) * share};
}

static site foot_on(fence line, site point) {
    const double x = line.to.x - line.from.x;
    const double y = line.to.y - line.from.y;
    const double along = (point.x - line.from.x) * x + (point.y - line.from.y) * y;
    return along <= 0               ? line.from
           : along >= x * x + y * y ? line.to
                                    : part_way(line, along / (x * x + y * y));
}

/* The shortest segment from one fence to another. */
static fence bridge_between(fence first, fence second) {
    const double before = turn_of(second.from, second.to, first.from);
    const double after = turn_of(second.from, second.to, first.to);
    if (crosses(first, second) && fabs(before - after) > 1e-12) {
        const site meeting = part_way(first, before / (before - after));
        return (fence){meeting, meeting, 0};
    }
    const fence options[4] = {{first.from, foot_on(second, first.from), 0},
                              {first.to, foot_on(second, first.to), 0},
                              {foot_on(first, second.from), second.from, 0},
                              {foot_on(first, second.to), second.to, 0}};
    fence best = options[0];
    for (int index = 1; index < 4; index++) {
        if (gap_between(options[index].from, options[index].to) < gap_between(best.from, best.to)) {
            best = options[index];
        }
    }
    return best;
}

static bool are_far_apart(fence first, fence second, double gap) {
    const double across = fabs(first.from.x + first.to.x - second.from.x - second.to.x) -
                          fabs(first.from.x - first.to.x) - fabs(second.from.x - second.to.x);
    const double down = fabs(first.from.y + first.to.y - second.from.y - second.to.y) -
                        fabs(first.from.y - first.to.y) - fabs(second.from.y - second.to.y);
    return across > 2 * gap || down > 2 * gap;
}

double clearance_in(const scenery *land, site from, site to) {
    const fence leg = {from, to, 0};
    double least = INFINITY;
    for (int index = 0; index < land->count; index++) {
        if (!are_far_apart(leg, land->fences[index], least)) {
            const fence bridge = bridge_between(leg, land->fences[index]);
            least = fmin(least, gap_between(bridge.from, bridge.to));
        }
    }
    return least;
}

/* Two places are parted just when some loop of fences and bridges crosses the line between them an
 * odd number of times. */
bool are_joined_in(const scenery *land, double radius, site start, site goal) {
    const fence line = {{start.x + 1.1e-7, start.y + 2.3e-7}, {goal.x + 3.7e-7, goal.y - 1e-7}, 0};
    int *parities = allocate((size_t)land->count, sizeof(int)); /* 1 or 2, once visited */
    int *stack = allocate((size_t)land->count, sizeof(int));
    bool joined = true;
    for (int seed = 0, depth = 0; joined && seed < land->count; seed++) {
        if (parities[seed] == 0) {
            parities[stack[depth++] = seed] = 1;
        }
        while (depth > 0) {
            const int current = stack[--depth];
            const fence first = land->fences[current];
            for (int other = 0; other < land->count; other++) {
                const fence second = land->fences[other];
                if (are_far_apart(first, second, 2 * radius + 1e-9)) {
                    continue;
                }
                const fence bridge = bridge_between(first, second);
                if (gap_between(bridge.from, bridge.to) < 2 * radius + 1e-9) {
                    const bool is_odd = crosses(line, (fence){first.from, bridge.from, 0}) ^
                                        crosses(line, bridge) ^
                                        crosses(line, (fence){bridge.to, second.from, 0});
                    const int parity = is_odd ? 3 - parities[current] : parities[current];
                    if (parities[other] == 0) {
                        parities[stack[depth++] = other] = parity;
                    }
                    joined &= parities[other] == parity;
                }
            }
        }
    }
    free(parities);
    free(stack);
    return joined;
}

/* The free ones among four places just off the ends of each fence. */
static int list_turning_places(const scenery *land, site *places) {
    int count = 0;
    for (int index = 0; index < 4 * land->count; index++) {
        const fence each = land->fences[index / 4];
        const double length = gap_between(each.from, each.to);
        const double x = (each.to.x - each.from.x) / length * 1e-6;
        const double y = (each.to.y - each.from.y) / length * 1e-6;
        const double side = index % 2 == 0 ? 0.7 : -0.7;
        const site place = index % 4 < 2
                               ? (site){each.from.x - x - y * side, each.from.y - y + x * side}
                               : (site){each.to.x + x - y * side, each.to.y + y + x * side};
        if (length > 0 && is_free_in(land, place)) {
            places[count++] = place;
        }
    }
    return count;
}

static bool can_see(const scenery *land, site from, site to) {
    for (int index = 0; index < land->count; index++) {
        if (crosses((fence){from, to, 0}, land->fences[index])) {
            return false;
        }
    }
    return true;
}

double shortest_in(const scenery *land, site start, site goal) {
    site *places = allocate(4 * (size_t)land->count + 1, sizeof *places);
    double *costs = allocate(4 * (size_t)land->count + 1, sizeof *costs);
    places[0] = goal;
    int count = 1 + list_turning_places(land, places + 1);
    for (int index = 0; index < count; index++) {
        costs[index] = INFINITY;
    }
    site here = start;
    double cost = 0;
    for (int best = -1; best != 0 && cost < INFINITY;) {
        best = 0;
        for (int index = 0; index < count; index++) {
            const double through = cost + gap_between(here, places[index]);
            if (through < costs[index] && can_see(land, here, places[index])) {
                costs[index] = through;
            }
            if (costs[index] + gap_between(places[index], goal) <
                costs[best] + gap_between(places[best], goal)) {
                best = index;
            }
        }
        here = places[best];
        cost = costs[best];
        places[best] = places[--count];
        costs[best] = costs[count];
    }
    free(places);
    free(costs);
    return cost;
}
