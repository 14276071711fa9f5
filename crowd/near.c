/* The units near a place, for a game. They come in the order of their handles, so the answer owes
 * nothing to how the crowd stores them. */
#include "crowd/crowd.h"

#include "grid/outline.h"

typedef struct query {
    const throng_crowd *crowd;
    throng_vec2 centre;
    float radius;
    const tg_outline *outline; /* in place of those two, if it is not NULL */
    throng_unit *units;
    int32_t capacity, count;
} query;

/* Once the array is full it is a heap, with the highest handle on top and the next to go. */
static void sink(throng_unit *heap, int32_t count, int32_t hole, throng_unit unit) {
    for (int32_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && heap[child + 1].index > heap[child].index;
        if (heap[child].index < unit.index) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = unit;
}

static void make_heap(throng_unit *units, int32_t count) {
    for (int32_t parent = count / 2 - 1; parent >= 0; parent--) {
        sink(units, count, parent, units[parent]);
    }
}

static void sort_by_handle(throng_unit *units, int32_t count) {
    make_heap(units, count);
    while (--count > 0) {
        const throng_unit last = units[count];
        units[count] = units[0];
        sink(units, count, 0, last);
    }
}

static bool is_wanted(const query *search, const tg_agent *agent) {
    if (search->outline == NULL) {
        return tg_distance(agent->position, search->centre) < search->radius + agent->radius;
    }
    /* One that only touches a wall may be a hair inside it. */
    return !agent->collision.flies && agent->level == search->outline->level &&
           tg_outline_meets_disc(search->outline, &search->crowd->grid->frame, agent->position,
                                 0.99F * agent->radius);
}

static bool consider(void *context, int32_t index) {
    query *search = context;
    const tg_agent *agent = &search->crowd->agents.items[index];
    if (!is_wanted(search, agent)) {
        return true;
    }
    const throng_unit unit = tg_handle_of(search->crowd, agent);
    if (search->count == search->capacity) {
        make_heap(search->units, search->capacity);
    }
    if (search->count < search->capacity) {
        search->units[search->count] = unit;
    } else if (search->capacity > 0 && unit.index < search->units[0].index) {
        sink(search->units, search->capacity, 0, unit);
    }
    search->count++;
    return true;
}

static bool has_room_for_answer(const throng_unit *units, int32_t capacity, const int32_t *count) {
    return capacity >= 0 && (capacity == 0 || units != NULL) && count != NULL;
}

static int32_t answer(query *search, tg_box box) {
    if (box.high.x - box.low.x < 2 * THRONG_MAX_SIDE) {
        (void)tg_visit_agents(search->crowd, box, consider, search);
    } else {
        for (int32_t index = 0; index < search->crowd->agents.count; index++) {
            (void)consider(search, index);
        }
    }
    sort_by_handle(search->units, tg_min(search->count, search->capacity));
    return search->count;
}

throng_status throng_crowd_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                                     throng_unit *units, int32_t capacity, int32_t *count) {
    if (crowd == NULL || !tg_is_finite(centre) || !(radius >= 0) ||
        !has_room_for_answer(units, capacity, count)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_frame *frame = &crowd->grid->frame;
    query search = {
        crowd, tg_to_cells(frame, centre), radius / frame->cell_size, NULL, units, capacity, 0};
    *count = answer(&search, tg_box_around(search.centre, search.radius));
    return THRONG_OK;
}

throng_status throng_crowd_find_under(const throng_crowd *crowd, throng_shape shape,
                                      throng_unit *units, int32_t capacity, int32_t *count) {
    if (crowd == NULL || !has_room_for_answer(units, capacity, count)) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_outline outline = {0};
    const throng_status status =
        tg_outline_set(&outline, crowd->allocator, &crowd->grid->frame, shape);
    if (status == THRONG_OK) {
        query search = {.crowd = crowd, .outline = &outline, .units = units, .capacity = capacity};
        tg_span cells;
        *count = tg_outline_bounds(&outline, &crowd->grid->frame, &cells)
                     ? answer(&search, tg_box_union(tg_box_around(tg_centre_of(cells.low), 0.5F),
                                                    tg_box_around(tg_centre_of(cells.high), 0.5F)))
                     : 0;
    }
    tg_release(crowd->allocator, outline.points.items);
    return status;
}
