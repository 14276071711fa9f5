#include "hpa/trial.h"

#include "grid/gates.h"
#include "hpa/overlay.h"

static throng_status add_base(throng_graph *graph, tg_body body, tg_trial *trial) {
    throng_grid *grid = graph->grid;
    trial->is_new = true;
    TG_TRY(TG_RESERVE_MORE(&grid->runtime.allocator, &graph->networks, 2));
    trial->class = tg_find_class(grid, body.movement_class);
    if (trial->class == NULL) {
        TG_TRY(tg_derive_class(grid, body.movement_class, &trial->class));
        trial->has_new_class = true;
    }
    TG_TRY(tg_grid_serve_size(grid, trial->class, body.size, &trial->old_clearance));
    TG_TRY(tg_base_make(grid, body, &trial->base));
    tg_graph_enter(graph, trial->base);
    TG_TRY(tg_network_follow_grid(graph, trial->base));
    TG_TRY(tg_overlay_create(graph, trial->base, &trial->base->occupied));
    return tg_overlay_follow_occupancy(graph, trial->base->occupied);
}

static void undo(throng_graph *graph, tg_trial *trial) {
    if (trial->is_new && trial->base != NULL) {
        tg_overlay_destroy(graph, trial->base->occupied);
        tg_graph_withdraw(graph, trial->base);
        tg_base_free(graph->grid, trial->base);
    }
    if (trial->old_clearance.windows != NULL) {
        TG_SWAP(tg_clearance, trial->class->clearance, trial->old_clearance);
    }
    if (trial->has_new_class) {
        tg_drop_last_derived_class(graph->grid);
    }
    trial->base = NULL;
}

/* The finer clearance agrees with the old one on every size in use, so no other layer lags. */
static void keep_clearance(throng_graph *graph, const tg_trial *trial) {
    tg_grid_widen_marks(graph->grid);
    for (int32_t index = 0; index < graph->networks.count; index++) {
        tg_network *other = graph->networks.items[index];
        if (other != NULL && other == other->base && other->class == trial->class &&
            other->seen.clearance == trial->old_clearance.revision) {
            other->seen.clearance = trial->base->seen.clearance;
        }
    }
}

static void keep(throng_graph *graph, const tg_trial *trial) {
    tg_network *base = trial->base;
    (void)tg_network_follow_grid(graph, base); /* its jumps have room */
    if (trial->old_clearance.windows != NULL) {
        keep_clearance(graph, trial);
    }
    if (trial->has_new_class && graph->grid->edited.list.count > 0) {
        tg_mark_gates(graph->grid);
    }
    for (int32_t sector = 0; trial->prepares && sector < graph->grid->frame.sector_count;
         sector++) {
        base->hubs[sector]->debt = 0;
    }
    base->is_prepared |= trial->prepares;
}

throng_status tg_trial_end(throng_graph *graph, tg_trial *trial, throng_status outcome) {
    if (outcome == THRONG_OK) {
        keep(graph, trial);
    } else {
        undo(graph, trial);
    }
    tg_base_free(graph->grid, trial->stand_in);
    tg_clearance_free(&trial->old_clearance, &graph->grid->runtime.allocator);
    return outcome;
}

/* Catching up cannot be undone, so a base that lags only makes room for it, and its hubs are left
 * to the next update. */
static throng_status begin(throng_graph *graph, tg_body body, bool with_hubs, tg_trial *trial) {
    *trial = (tg_trial){.base = tg_graph_network(graph, body)};
    TG_TRY(trial->base == NULL ? add_base(graph, body, trial)
                               : tg_network_reserve_jumps(graph, trial->base));
    trial->prepares = with_hubs && !trial->base->is_prepared;
    return trial->prepares && !tg_network_lags(graph->grid, trial->base)
               ? tg_hubs_rebuild(graph, trial->base, true)
               : THRONG_OK;
}

/* A sized layer lags only between the grid's update and the graph's, and the first trial that is
 * kept ends that. So it is seldom that another must be built. */
static throng_status find_ground(const throng_grid *grid, tg_body body, tg_trial *trial) {
    trial->ground = trial->base;
    if (tg_sized_layer_lags(trial->base)) {
        TG_TRY(tg_base_make(grid, body, &trial->stand_in));
        tg_network_follow_clearance(grid, trial->stand_in);
        trial->ground = trial->stand_in;
    }
    return THRONG_OK;
}

throng_status tg_trial_begin(throng_graph *graph, tg_body body, bool with_hubs, tg_trial *trial) {
    throng_status status = begin(graph, body, with_hubs, trial);
    status = status == THRONG_OK ? find_ground(graph->grid, body, trial) : status;
    return status == THRONG_OK ? status : tg_trial_end(graph, trial, status);
}

throng_status tg_graph_provide(throng_graph *graph, tg_body body, bool with_hubs,
                               tg_network **base) {
    tg_trial trial;
    TG_TRY(tg_trial_end(graph, &trial, begin(graph, body, with_hubs, &trial)));
    *base = trial.base;
    return THRONG_OK;
}
