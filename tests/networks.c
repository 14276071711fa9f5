#include "tests/networks.h"

throng_graph *graph_of(const world *scene) {
    return throng_flow_graph(scene->flow);
}

tg_body body_of(const world *scene, float radius) {
    tg_body body;
    OK(tg_body_of(scene->grid, (throng_mover){0, radius}, &body));
    return body;
}

tg_network *base_of(const world *scene, float radius) {
    tg_network *base = NULL;
    OK(tg_graph_provide(graph_of(scene), body_of(scene, radius), true, &base));
    return base;
}

tg_network *add_overlay(const world *scene, float radius) {
    tg_network *overlay = NULL;
    OK(tg_overlay_create(graph_of(scene), base_of(scene, radius), &overlay));
    return overlay;
}

throng_status try_surcharge(const world *scene, tg_network *overlay, throng_area box, float cost) {
    const tg_frame *frame = &overlay->layer->frame;
    for (int sector = 0; sector < frame->sector_count; sector++) {
        const tg_weight *old = tg_overlay_surcharges(overlay, sector);
        tg_weight cells[TG_SECTOR_CELLS];
        for (int cell = 0; cell < TG_SECTOR_CELLS; cell++) {
            const int x = sector % frame->columns * TG_SECTOR + cell % TG_SECTOR - box.x;
            const int y = sector / frame->columns * TG_SECTOR + cell / TG_SECTOR - box.y;
            const bool is_inside = x >= 0 && y >= 0 && x < box.width && y < box.height;
            cells[cell] = is_inside ? tg_weight_of(cost) : (old != NULL ? old[cell] : 0);
        }
        TG_TRY(tg_overlay_set(graph_of(scene), overlay, sector, cells));
    }
    return THRONG_OK;
}

void surcharge(const world *scene, tg_network *overlay, throng_area box, float cost) {
    OK(try_surcharge(scene, overlay, box, cost));
}

throng_area random_area(const world *scene, int longest) {
    throng_area box = {0, 0, 1 + random_below(longest), 0};
    box.height = 1 + random_below(longest);
    /* Half of them start at a sector's border, or a cell to either side. */
    box.x = random_below(scene->width);
    box.y = random_below(scene->height);
    if (random_below(2) == 0) {
        box.x += random_below(3) - 1 - box.x % TG_SECTOR;
        box.y += random_below(3) - 1 - box.y % TG_SECTOR;
    }
    return box;
}

world painted_twin(const tg_network *network) {
    const tg_frame *frame = &network->layer->frame;
    world twin = blank_world(frame->width, frame->height);
    for (int cell = 0; cell < frame->width * frame->height; cell++) {
        const int x = cell % frame->width;
        const int y = cell / frame->width;
        const tg_key key = tg_key_of(frame, (throng_cell){x, y});
        const tg_weight *added = tg_overlay_surcharges(network, tg_key_sector(key));
        const float cost =
            tg_weight_cost(tg_layer_weight(network->base->layer, key)) +
            (added != NULL ? tg_weight_cost(added[y % TG_SECTOR * TG_SECTOR + x % TG_SECTOR]) : 0);
        twin.paint[cell] = (uint8_t)fminf(cost, WALL);
    }
    build_world(&twin);
    return twin;
}

/* By samples along the line. None may be in a wall, or `clearance` from one on both axes. */
static double line_cost(const world *twin, throng_vec2 from, throng_vec2 to, double clearance) {
    const int samples = 1 + (int)(distance(from, to) * 16);
    double sum = 0;
    for (int sample = 0; sample < samples; sample++) {
        const throng_vec2 point = tg_between(from, to, ((float)sample + 0.5F) / (float)samples);
        for (int corner = 0; corner < 4; corner++) {
            const double x = point.x + (corner % 2 == 0 ? -clearance : clearance);
            const double y = point.y + (corner < 2 ? -clearance : clearance);
            REQUIRE(x >= 0 && y >= 0 && x < twin->width && y < twin->height &&
                        twin->paint[(int)y * twin->width + (int)x] != WALL,
                    "the line from %f,%f to %f,%f touches a wall", from.x, from.y, to.x, to.y);
        }
        sum += twin->paint[(int)point.y * twin->width + (int)point.x];
    }
    return sum / samples * distance(from, to);
}

/* Returns whether it got to the last corner. */
static bool follow(const traveller *unit, const tg_quick_route *route, trip *so_far) {
    double left = random_between(0.1F, 1) * unit->stride;
    for (int index = 0; index < route->count; index++) {
        const throng_vec2 corner = route->corners[index];
        if (index == route->count - 1 && route->link.generation != 0) {
            const tg_jump *both = &unit->network->jumps.items[2 * route->link.index];
            const tg_jump *jump =
                both + (both->from != tg_layer_key(unit->network->layer, so_far->end));
            REQUIRE(jump->from == tg_layer_key(unit->network->layer, so_far->end) &&
                        jump->to == tg_layer_key(unit->network->layer, corner),
                    "no such link");
            so_far->cost += jump->cost;
            so_far->end = corner;
            return true;
        }
        const double length = distance(so_far->end, corner);
        const throng_vec2 next =
            length > left ? tg_between(so_far->end, corner, (float)(left / length)) : corner;
        so_far->cost += line_cost(unit->twin, so_far->end, next, unit->margin - 0.01);
        so_far->end = next;
        left -= length;
        if (left < 0) {
            return false;
        }
    }
    return true;
}

trip travel(const traveller *unit, throng_vec2 start, const tg_goal *goal) {
    trip so_far = {.end = start};
    for (int turn = 0;; turn++) {
        REQUIRE(turn < 5000, "from %f,%f to %f,%f, it goes round in circles at %f,%f", start.x,
                start.y, goal->box.low.x, goal->box.low.y, so_far.end.x, so_far.end.y);
        tg_quick_route route;
        OK(tg_quick_route_find(unit->scene->search, unit->network, unit->margin,
                               on_ground(so_far.end), goal, &route));
        REQUIRE(tg_quick_route_is_sound(&route, &unit->network->layer->frame), "an unsound route");
        so_far.first = turn == 0 ? route : so_far.first;
        so_far.reaches_goal = route.reaches_goal;
        if (follow(unit, &route, &so_far) && route.ends) {
            return so_far;
        }
    }
}
