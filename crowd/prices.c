/* The prices of one sector. Loads are summed as integers, so the order of the units is no matter.
 */
#include "crowd/prices.h"

#include "crowd/traffic.h"

enum {
    BORDER = 2, /* the reach of the blur */
    SIDE = TG_SECTOR + 2 * BORDER,
    FULL_LOAD = 256, /* one standing unit of the usual size */
    BLUR_SUM = 81,   /* two 3×3 boxes */
    PRICE_STEPS = 8  /* in one unit of cost; so small changes change nothing */
};

#define USUAL_RADIUS 0.4F

typedef struct survey {
    const throng_crowd *crowd;
    const tg_pricing *pricing;
    const tg_layer *layer; /* seen from the sector's level */
    throng_vec2 corner;    /* of the arrays, in the map's cells */
    float radius;          /* of those for whom it is priced */
    int32_t load_count;
    bool has_closed;
    int32_t loads[SIDE * SIDE];
    float closed[SIDE * SIDE]; /* how deep a unit here would be in a blocker, if at all */
} survey;

static tg_span cells_around(throng_vec2 point, float reach) {
    return (tg_span){
        {tg_max(tg_floor(point.x - reach), 0), tg_max(tg_floor(point.y - reach), 0)},
        {tg_min(tg_floor(point.x + reach), SIDE - 1), tg_min(tg_floor(point.y + reach), SIDE - 1)}};
}

/* Depth is priced, so that where every way is closed, a route makes for the widest gap. */
static void close_around(survey *job, const tg_agent *agent) {
    const throng_vec2 point = tg_subtract(agent->position, job->corner);
    const float reach = agent->radius + (float)job->layer->size / 2 + 0.05F;
    const tg_span cells = cells_around(point, reach);
    if (!job->has_closed) {
        memset(job->closed, 0, sizeof job->closed);
        job->has_closed = true;
    }
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            const float depth = 1 - tg_distance(tg_centre_of((throng_cell){x, y}), point) / reach;
            job->closed[y * SIDE + x] = tg_max_float(job->closed[y * SIDE + x], depth);
        }
    }
}

static void add_load(survey *job, throng_vec2 position, float radius, float lag) {
    if (job->load_count++ == 0) {
        memset(job->loads, 0, sizeof job->loads);
    }
    const throng_vec2 point = tg_subtract(position, job->corner);
    const float reach = tg_max_float(radius - 0.5F, 0);
    const int32_t across = tg_floor(point.x + reach) - tg_floor(point.x - reach) + 1;
    const int32_t down = tg_floor(point.y + reach) - tg_floor(point.y - reach) + 1;
    const float area = radius * radius / (USUAL_RADIUS * USUAL_RADIUS);
    const int32_t load = (int32_t)(FULL_LOAD * lag * area / (float)(across * down));
    const tg_span cells = cells_around(point, reach);
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            job->loads[y * SIDE + x] += load;
        }
    }
}

/* Zero where the squad's route is not known. */
static throng_vec2 way_at(const survey *job, throng_vec2 position) {
    const tg_squad *squad = job->pricing->squad;
    const throng_vec2 point = tg_shift(job->layer, position);
    return squad != NULL && squad->field != NULL && tg_holds_point(&job->layer->frame, point)
               ? tg_field_rough_direction(squad->field,
                                          (throng_place){point, job->layer->frame.level})
               : (throng_vec2){0, 0};
}

static void price_lag(survey *job, const tg_agent *agent, bool is_mate) {
    throng_vec2 position = agent->position;
    float lag = tg_is_moving(agent) ? 1 - agent->headway : 1;
    const tg_squad *squad = job->pricing->squad;
    if (tg_is_moving(agent) && !is_mate &&
        (squad == NULL || tg_traffic_of(job->crowd, squad, agent) == TG_NO_TRAFFIC)) {
        const throng_vec2 way = way_at(job, position);
        if (way.x != 0 || way.y != 0) {
            lag = 1 - tg_dot(agent->velocity, way) / tg_max_float(agent->speed, 0x1p-10F);
        }
        /* Oncoming units are priced to the left of where they are, so that both streams bear right.
         */
        position = tg_subtract(position, tg_scale(tg_right_of(way), tg_clamp_float(lag - 1, 0, 1) *
                                                                        TG_ONCOMING_SHIFT));
    }
    if (lag > TG_FREE_LAG) {
        /* A smaller friend gives way. */
        const float weight = tg_weight_of_radius(agent->radius);
        const float firmness = tg_team_of(job->crowd, agent) != job->pricing->team
                                   ? 1
                                   : 2 * weight / (weight + tg_weight_of_radius(job->radius));
        add_load(job, position, agent->radius,
                 (tg_min_float(lag, 2) - TG_FREE_LAG) * tg_min_float(firmness, 1));
    }
}

static bool survey_agent(void *context, int32_t index) {
    survey *job = context;
    const tg_agent *agent = &job->crowd->agents.items[index];
    const tg_squad *squad = job->pricing->squad;
    if (!tg_is_known_to(job->crowd, agent, job->pricing->team) ||
        !tg_obstructs(job->crowd, agent, job->pricing->team, job->pricing->collision) ||
        tg_level_at(job->layer, tg_shift(job->layer, agent->position)) != agent->level) {
        return true;
    }
    const bool is_mate = squad != NULL && agent->order == squad->order;
    if (tg_blocks_team(job->crowd, agent, job->pricing->team)) {
        close_around(job, agent);
    } else if (!is_mate || (tg_is_moving(agent) && agent->slot_kind == TG_NO_SLOT)) {
        price_lag(job, agent, is_mate);
    }
    return true;
}

/* Two 3×3 boxes in a row, along one axis. */
static int32_t blurred(const int32_t *middle, ptrdiff_t stride) {
    return middle[-2 * stride] + middle[2 * stride] + 2 * (middle[-stride] + middle[stride]) +
           3 * middle[0];
}

static void blur_loads(const survey *job, float *prices) {
    int32_t rows[SIDE * SIDE];
    for (int32_t y = 0; y < SIDE; y++) {
        for (int32_t x = BORDER; x < SIDE - BORDER; x++) {
            rows[y * SIDE + x] = blurred(&job->loads[y * SIDE + x], 1);
        }
    }
    for (int32_t y = 0; y < TG_SECTOR; y++) {
        for (int32_t x = 0; x < TG_SECTOR; x++) {
            const float load = (float)blurred(&rows[(y + BORDER) * SIDE + x + BORDER], SIDE) *
                               (1.0F / (FULL_LOAD * BLUR_SUM));
            prices[y * TG_SECTOR + x] = tg_max_float((load - TG_FREE_LOAD) * TG_HOLD_UP_PRICE, 0);
        }
    }
}

static const tg_weight no_prices[TG_SECTOR_CELLS] = {0};

/* Prices move part of the way, but a cell opens and closes at once. */
static void settle_prices(const survey *job, const float *fresh, const tg_weight *before,
                          tg_weight *after) {
    for (int32_t cell = 0; cell < TG_SECTOR_CELLS; cell++) {
        const float stored = tg_weight_cost(before[cell]);
        const float old = stored < TG_CLOSED_PRICE ? stored : 0;
        const float price = tg_mix(old, fresh[cell], TG_PRICE_SMOOTHING);
        after[cell] = tg_weight_of(
            (float)(int32_t)(tg_min_float(price, THRONG_MAX_COST) * PRICE_STEPS) / PRICE_STEPS);
    }
    for (int32_t y = 0; job->has_closed && y < TG_SECTOR; y++) {
        for (int32_t x = 0; x < TG_SECTOR; x++) {
            const float depth = job->closed[(y + BORDER) * SIDE + x + BORDER];
            tg_weight *price = &after[y * TG_SECTOR + x];
            *price = depth > 0 ? tg_weight_of(TG_CLOSED_PRICE * (1 + 4 * depth)) : *price;
        }
    }
}

/* A price must not lie on the rim of a sector that its level has yet to take. */
static void clear_unshown(const tg_chart *chart, tg_weight *prices) {
    for (int32_t cell = 0; chart != NULL && cell < TG_SECTOR_CELLS; cell++) {
        const int32_t index = tg_window_index(cell % TG_SECTOR + 1, cell / TG_SECTOR + 1);
        prices[cell] = chart->owners[index] < TG_UNSHOWN ? prices[cell] : 0;
    }
}

static bool differ_by_more(const tg_weight *first, const tg_weight *second, float difference) {
    int32_t differs = 0;
    for (int32_t cell = 0; cell < TG_SECTOR_CELLS; cell++) {
        differs |= fabsf(tg_weight_cost(first[cell]) - tg_weight_cost(second[cell])) > difference;
    }
    return differs != 0;
}

static throng_status provide_overlay(throng_crowd *crowd, const tg_pricing *pricing) {
    if (*pricing->overlay == TG_NONE) {
        tg_network *made = NULL;
        TG_TRY(tg_overlay_create(crowd->graph, tg_crowd_network(crowd, pricing->network), &made));
        *pricing->overlay = made->index;
    }
    return THRONG_OK;
}

static void take_survey(survey *job, const throng_crowd *crowd, const tg_pricing *pricing,
                        int32_t sector) {
    job->crowd = crowd;
    job->pricing = pricing;
    job->layer = tg_layer_of(tg_crowd_network(crowd, pricing->network)->layer, sector);
    job->radius = (float)job->layer->size * USUAL_RADIUS;
    job->load_count = 0;
    job->has_closed = false;
    const tg_box box = tg_sector_box(&job->layer->frame, sector);
    job->corner = tg_subtract(tg_unshift(job->layer, box.low), (throng_vec2){BORDER, BORDER});
    const float reach = BORDER + TG_ONCOMING_SHIFT + (float)job->layer->size / 2 + 1;
    (void)tg_visit_agents(
        crowd, (tg_box){tg_box_around(box.low, reach).low, tg_box_around(box.high, reach).high},
        survey_agent, job);
}

throng_status tg_price_sector(throng_crowd *crowd, const tg_pricing *pricing, int32_t sector) {
    survey job;
    take_survey(&job, crowd, pricing, sector);
    const tg_weight *before =
        *pricing->overlay != TG_NONE
            ? tg_overlay_surcharges(tg_crowd_network(crowd, *pricing->overlay), sector)
            : NULL;
    if (job.load_count == 0 && !job.has_closed && before == NULL) {
        return THRONG_OK;
    }
    float fresh[TG_SECTOR_CELLS];
    if (job.load_count > 0) {
        blur_loads(&job, fresh);
    } else {
        memset(fresh, 0, sizeof fresh);
    }
    tg_weight after[TG_SECTOR_CELLS];
    settle_prices(&job, fresh, before != NULL ? before : no_prices, after);
    clear_unshown(tg_has_levels(job.layer) ? tg_chart_of(&job.layer->frame, sector) : NULL, after);
    /* Every change has a field solved again, so small ones are left. */
    const bool has_prices =
        differ_by_more(after, no_prices, before != NULL ? TG_PRICE_DEAD_BAND : TG_LEAST_NEW_PRICE);
    if (before == NULL ? !has_prices
                       : has_prices && !differ_by_more(after, before, TG_PRICE_DEAD_BAND / 2)) {
        return THRONG_OK;
    }
    TG_TRY(provide_overlay(crowd, pricing));
    return tg_overlay_set(crowd->graph, tg_crowd_network(crowd, *pricing->overlay), sector,
                          has_prices ? after : NULL);
}

float tg_price_at(const tg_network *overlay, throng_place place) {
    const tg_layer *view = tg_layer_on(overlay->layer, place.level);
    const tg_key key = tg_layer_key(view, tg_shift(view, place.position));
    const tg_weight *prices = tg_overlay_surcharges(overlay, tg_key_sector(key));
    return prices != NULL
               ? tg_weight_cost(prices[(tg_key_y(key) - 1) * TG_SECTOR + tg_key_x(key) - 1])
               : 0;
}
