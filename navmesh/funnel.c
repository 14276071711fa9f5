/* The funnel: the shortest way for a point through a corridor of triangles. */
#include "navmesh/search.h"

/* One side of the funnel: the vertex that bounds it, and the entry that this came from. */
typedef struct rim {
    tg_point point;
    int32_t index;
} rim;

typedef struct funnel {
    tg_point apex;
    rim left, right;
} funnel;

/* Draws one side in to a point, if that is tighter. False if it would cross the other side. */
static bool tighten(tg_point apex, rim *own, rim other, int32_t side, rim next) {
    if (side * tg_leftness(apex, own->point, next.point) > 0) {
        return true;
    }
    if (side * tg_leftness(apex, other.point, next.point) < 0) {
        return false;
    }
    *own = next;
    return true;
}

throng_status tg_pull_taut(tg_navigator *search, tg_place start, tg_place goal) {
    const tg_mesh *mesh = search->mesh;
    const tg_edge *entries = search->corridor.items;
    const int32_t count = search->corridor.count;
    search->bends.count = 0;
    TG_TRY(TG_PUSH(search->allocator, &search->bends, (tg_bend){.place = start}));
    funnel open = {start.point, {start.point, 0}, {start.point, 0}};
    for (int32_t index = 0; index <= count; index++) {
        const rim left = {index < count ? tg_tail(mesh, entries[index]) : goal.point, index};
        const rim right = {index < count ? tg_head(mesh, entries[index]) : goal.point, index};
        const int32_t side = !tighten(open.apex, &open.right, open.left, -1, right) ? 1
                             : !tighten(open.apex, &open.left, open.right, 1, left) ? -1
                                                                                    : 0;
        if (side != 0) {
            const rim corner = side > 0 ? open.left : open.right;
            const tg_bend bend = {{corner.point, entries[corner.index]}, side, false};
            TG_TRY(TG_PUSH(search->allocator, &search->bends, bend));
            open = (funnel){corner.point, corner, corner};
            index = corner.index;
        }
    }
    return TG_PUSH(search->allocator, &search->bends, (tg_bend){.place = goal});
}
