/* Which unit gets which of the free slots. */
#include "crowd/slots.h"

#include "base/sort.h"

enum {
    MOST_COMPARED = 1024 /* slots for each unit, so that a huge army costs no more for each */
};

/* In cells: ground this much worse than the best that is free will do, if it is nearer. */
#define RANK_TOLERANCE 0.5F

static void give(const tg_site *site, const tg_placed *member, throng_vec2 slot) {
    tg_give_slot(site->crowd, tg_agent_of(site->crowd, member->item), tg_surveyed_place(site, slot),
                 TG_PATCH_SLOT);
}

static int compare_ranks(const void *first, const void *second) {
    const tg_placed *one = first;
    const tg_placed *other = second;
    if (one->rank != other->rank) {
        return one->rank < other->rank ? -1 : 1;
    }
    return (one->item > other->item) - (one->item < other->item);
}

void tg_sort_by_ranks(tg_placed *places, int32_t count) {
    tg_sort(places, count, sizeof *places, compare_ranks);
}

void tg_sort_along(tg_placed *places, int32_t count, throng_vec2 axis) {
    for (int32_t index = 0; index < count; index++) {
        places[index].rank = tg_dot(places[index].point, axis);
    }
    tg_sort_by_ranks(places, count);
}

/* Halves both sets along their longer extent, again and again, so that ways seldom cross. */
/* NOLINTNEXTLINE(misc-no-recursion): the count halves at each level */
static void pair_off(const tg_site *site, tg_placed *members, tg_placed *slots, int32_t count) {
    if (count == 1) {
        give(site, members, slots->point);
        return;
    }
    tg_box bounds = tg_box_around(members[0].point, 0);
    for (int32_t index = 1; index < count; index++) {
        bounds = tg_box_including(bounds, members[index].point);
    }
    const bool is_wide = bounds.high.x - bounds.low.x > bounds.high.y - bounds.low.y;
    const throng_vec2 axis = is_wide ? (throng_vec2){1, 0} : (throng_vec2){0, 1};
    tg_sort_along(members, count, axis);
    tg_sort_along(slots, count, axis);
    pair_off(site, members, slots, count / 2);
    pair_off(site, members + count / 2, slots + count / 2, count - count / 2);
}

/* A group fills its patch from the far side, so that nobody has to get past those at rest. If they
 * come from all sides, that is from the middle. */
static throng_status fill_from_far_side(const tg_site *site) {
    throng_crowd *crowd = site->crowd;
    tg_places *members = &crowd->members;
    const tg_places *slots = &crowd->slots;
    throng_vec2 way_in = {0, 0};
    for (int32_t index = 0; index < members->count; index++) {
        const throng_vec2 offset = tg_subtract(site->centre, members->items[index].point);
        way_in = tg_between(way_in, tg_normalise(offset), 1 / (float)(index + 1));
    }
    const int32_t count = tg_min(members->count, slots->count);
    tg_heap *heap = &crowd->flood.heap;
    TG_TRY(TG_RESERVE(crowd->allocator, heap, slots->count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->chosen, count));
    heap->count = 0;
    for (int32_t index = 0; index < slots->count; index++) {
        const tg_placed *slot = &slots->items[index];
        const float depth = tg_dot(tg_subtract(slot->point, site->centre), way_in);
        const float inwardness = (1 - tg_length(way_in)) * slot->rank;
        tg_heap_push(heap, tg_max_float(site->limit + 1 + inwardness - depth, 0), (uint32_t)index);
    }
    for (int32_t index = 0; index < count; index++) {
        crowd->chosen.items[index] = (tg_placed){slots->items[tg_heap_pop(heap)].point, 0, index};
    }
    pair_off(site, members->items, crowd->chosen.items, count);
    return THRONG_OK;
}

/* Into open ground, the first go deep enough to leave room for those behind. */
static float depth_for(const tg_site *site) {
    const throng_goal_kind kind = site->crowd->plan.goal.kind;
    const bool is_open =
        kind == THRONG_GOAL_CIRCLE || (kind == THRONG_GOAL_RECTANGLE && !tg_is_building(site));
    float area = 0;
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        area += agent->slot_kind == TG_NO_SLOT ? agent->radius * agent->radius : 0;
    }
    return is_open && site->squad->is_group ? 2 * TG_PATCH_RADIUS * sqrtf(area) : 0;
}

/* Slots are in order of rank, and taken ones have an item of 1. */
static tg_placed *nearest_of_the_best(tg_placed *best, const tg_placed *end, throng_vec2 point) {
    tg_placed *nearest = best;
    float least = INFINITY;
    for (tg_placed *slot = best; slot < end && slot->rank <= best->rank + RANK_TOLERANCE &&
                                 (slot->rank == 0 || slot - best < MOST_COMPARED);
         slot++) {
        const throng_vec2 offset = tg_subtract(slot->point, point);
        if (slot->item == 0 && tg_dot(offset, offset) < least) {
            least = tg_dot(offset, offset);
            nearest = slot;
        }
    }
    return nearest;
}

static tg_placed *first_free(tg_placed *slot, const tg_placed *end) {
    while (slot < end && slot->item != 0) {
        slot++;
    }
    return slot;
}

static void fill_from_near_side(const tg_site *site) {
    const tg_places *members = &site->crowd->members;
    const tg_placed *end = site->crowd->slots.items + site->crowd->slots.count;
    tg_placed *best = first_free(site->crowd->slots.items, end);
    const float depth = depth_for(site);
    for (int32_t index = 0; index < members->count && best < end; index++) {
        const tg_placed *member = &members->items[index];
        const throng_vec2 inwards = tg_normalise(tg_subtract(site->centre, member->point));
        const throng_vec2 wanted = tg_add(
            member->point,
            tg_scale(inwards, depth > 0 ? tg_min_float(member->rank, site->lead) + depth : 0));
        tg_placed *slot = nearest_of_the_best(best, end, wanted);
        slot->item = 1;
        give(site, member, slot->point);
        best = first_free(best, end);
    }
}

throng_status tg_site_match(const tg_site *site) {
    throng_crowd *crowd = site->crowd;
    if (crowd->members.count == 0 || crowd->slots.count == 0) {
        return THRONG_OK;
    }
    tg_sort_by_ranks(crowd->members.items, crowd->members.count);
    if (site->squad->is_group &&
        (tg_goal_is_point(&crowd->plan.goal) || site->end.stand_in != TG_NO_KEY)) {
        return fill_from_far_side(site);
    }
    fill_from_near_side(site);
    return THRONG_OK;
}
