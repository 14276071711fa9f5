/* Which sectors are priced, and when: those around a squad for its field, and those in the census
 * for a team's paths. */
#include "crowd/prices.h"

#include "crowd/routes.h"

/* In seconds: a view that no path has needed for this long is left as it is. */
#define VIEW_IDLE_TIME 5.0F

static bool has_prices(const throng_crowd *crowd, int32_t overlay, int32_t sector) {
    return overlay != TG_NONE &&
           tg_overlay_surcharges(tg_crowd_network(crowd, overlay), sector) != NULL;
}

/* The census is of whole stacks. */
static tg_census census_of(const throng_crowd *crowd, int32_t sector) {
    return crowd->census.items[tg_home_of(&crowd->grid->frame, sector)];
}

static bool is_walked(const throng_crowd *crowd, int32_t network, int32_t sector) {
    const tg_layer *layer = tg_crowd_network(crowd, network)->layer;
    return sector < tg_ground_sector_count(&layer->frame) || layer->sectors[sector].is_stacked;
}

static throng_status list_span(throng_crowd *crowd, tg_span sectors) {
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            TG_TRY(tg_keys_insert(crowd->allocator, &crowd->keys,
                                  (uint32_t)(row * crowd->grid->frame.columns + column)));
        }
    }
    return THRONG_OK;
}

static throng_status list_sectors_around(throng_crowd *crowd, const tg_squad *squad) {
    tg_span listed = {{1, 1}, {0, 0}};
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        const throng_cell cell = tg_cell_of(agent->position);
        const tg_span near =
            tg_sectors_near(&crowd->grid->frame, (tg_span){cell, cell}, (int32_t)TG_PRICE_HORIZON);
        if (tg_is_moving(agent) &&
            !(tg_same_cell(near.low, listed.low) && tg_same_cell(near.high, listed.high))) {
            TG_TRY(list_span(crowd, near));
            listed = near;
        }
    }
    return THRONG_OK;
}

/* Hold-ups matter nearby, and blockers anywhere on the way. A price is kept up until it has gone,
 * or a squad that had turned away from a jam would forget it and turn back. */
static throng_status list_sectors(throng_crowd *crowd, const tg_squad *squad, int32_t team) {
    crowd->keys.count = 0;
    TG_TRY(list_sectors_around(crowd, squad));
    TG_TRY(tg_add_stacks(crowd->allocator, &crowd->grid->frame, &crowd->keys));
    for (int32_t index = 0; squad->field != NULL && index < tg_field_tile_count(squad->field);
         index++) {
        const int32_t sector = tg_field_tile_sector(squad->field, index);
        if (tg_has_bit(census_of(crowd, sector).blockers, team)) {
            TG_TRY(tg_keys_insert(crowd->allocator, &crowd->keys, (uint32_t)sector));
        }
    }
    const tg_keys *patched = squad->overlay != TG_NONE
                                 ? &tg_crowd_network(crowd, squad->overlay)->patched
                                 : &(tg_keys){0};
    for (int32_t index = 0; index < patched->count; index++) {
        if (has_prices(crowd, squad->overlay, (int32_t)patched->items[index])) {
            TG_TRY(tg_keys_insert(crowd->allocator, &crowd->keys, patched->items[index]));
        }
    }
    return THRONG_OK;
}

throng_status tg_price_squad(throng_crowd *crowd, tg_squad *squad, int32_t *work) {
    const tg_agent *first = tg_first_in_squad(crowd, squad);
    const tg_pricing pricing = {tg_team_of(crowd, first), squad->network, first->collision, squad,
                                &squad->overlay};
    TG_TRY(list_sectors(crowd, squad, pricing.team));
    for (int32_t index = 0; index < crowd->keys.count; index++) {
        const int32_t sector = (int32_t)crowd->keys.items[index];
        const tg_census census = census_of(crowd, sector);
        const bool has_others =
            (census.sole_order != TG_NO_UNITS && census.sole_order != squad->order) ||
            census.blockers != 0;
        if ((has_others && is_walked(crowd, squad->network, sector)) ||
            has_prices(crowd, squad->overlay, sector)) {
            TG_TRY(tg_price_sector(crowd, &pricing, sector));
            ++*work;
        }
    }
    return THRONG_OK;
}

static throng_status price_view(throng_crowd *crowd, tg_team_view *view, int32_t first,
                                int32_t end) {
    const tg_pricing pricing = {view->team, view->network, view->collision, NULL, &view->overlay};
    for (int32_t index = first; index < end; index++) {
        const int32_t sector = index % crowd->census.count;
        const tg_census census = census_of(crowd, sector);
        if ((tg_has_bit(census.blockers | census.throngs, view->team) &&
             is_walked(crowd, view->network, sector)) ||
            has_prices(crowd, view->overlay, sector)) {
            TG_TRY(tg_price_sector(crowd, &pricing, sector));
        }
    }
    return THRONG_OK;
}

static bool is_same_view(const tg_team_view *first, const tg_team_view *second) {
    return first->team == second->team && first->network == second->network &&
           tg_collision_key(first->collision) == tg_collision_key(second->collision);
}

throng_status tg_squad_provide_view(throng_crowd *crowd, tg_squad *squad) {
    const tg_agent *first = tg_first_in_squad(crowd, squad);
    const tg_team_view wanted = {.team = tg_team_of(crowd, first),
                                 .network = squad->network,
                                 .collision = first->collision,
                                 .overlay = TG_NONE,
                                 .unused_for = VIEW_IDLE_TIME};
    int32_t index = 0;
    while (index < crowd->views.count && !is_same_view(&crowd->views.items[index], &wanted)) {
        index++;
    }
    TG_TRY(index == crowd->views.count ? TG_PUSH(crowd->allocator, &crowd->views, wanted)
                                       : THRONG_OK);
    tg_team_view *view = &crowd->views.items[index];
    if (view->unused_for >= VIEW_IDLE_TIME) {
        TG_TRY(price_view(crowd, view, 0, crowd->census.count));
    }
    view->unused_for = 0;
    squad->view = index;
    return THRONG_OK;
}

throng_status tg_crowd_price_views(throng_crowd *crowd, float seconds) {
    const float count = (float)crowd->census.count;
    for (int32_t index = 0; index < crowd->views.count; index++) {
        tg_team_view *view = &crowd->views.items[index];
        if (view->unused_for < VIEW_IDLE_TIME) {
            const float cursor = view->cursor + count * tg_min_float(seconds / TG_REVIEW_PERIOD, 1);
            TG_TRY(price_view(crowd, view, (int32_t)view->cursor, (int32_t)cursor));
            view->cursor = cursor < count ? cursor : cursor - count;
            view->unused_for += seconds;
        }
    }
    return THRONG_OK;
}
