/* Trying a mover, for a call that may yet be refused and must then have changed nothing:
 *
 *     tg_trial trial;
 *     TG_TRY(tg_trial_begin(graph, body, true, &trial));
 *     return tg_trial_end(graph, &trial, place_unit(trial.ground, trial.base->index));
 *
 * Between the two, nothing else may change the grid or the graph. */
#ifndef TG_TRIAL_H
#define TG_TRIAL_H

#include "hpa/graph.h"

typedef struct tg_trial {
    /* The mover's base network. It is up to date once the trial is kept, and may be gone if not. */
    tg_network *base;
    /* For the trial's length: a network whose `layer` and `walls` are as the base's will be. */
    const tg_network *ground;

    tg_network *stand_in; /* the ground, if the base's own layer lags */
    tg_class *class;      /* of a base that is new */
    bool is_new, has_new_class, prepares;
    tg_clearance old_clearance; /* its `windows` are NULL unless the mover needed a finer one */
} tg_trial;

/* `with_hubs` prepares the mover, as throng_graph_prepare does. A failure needs no ending. */
throng_status tg_trial_begin(throng_graph *graph, tg_body body, bool with_hubs, tg_trial *trial);

/* Keeps the mover if the outcome is THRONG_OK, or else leaves every hash as it was before the
 * trial. It cannot fail, and returns the outcome. */
throng_status tg_trial_end(throng_graph *graph, tg_trial *trial, throng_status outcome);

#endif
