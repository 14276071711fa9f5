/* Stage 5: contacts, resolved by position, after Weiss and others, "Position-Based Multi-Agent
 * Dynamics" (2017). Each pass corrects every agent's move against its neighbours' last ones.
 * Normals stay as they were when the step began, so no move can carry a unit through another. */
#include "crowd/batch.h"
#include "crowd/crowd.h"

/* A vector of agents within a batch. */
typedef struct resolver {
    const tg_contacts *contacts;
    int32_t count, lane;
    const throng_vec2 *moves;
    const tg_batch *batch;
} resolver;

TG_ALWAYS_INLINE tg_vectors normal_of(const resolver *job, const tg_contacts *row) {
    return tg_load_column(&row->normal, job->lane);
}

TG_ALWAYS_INLINE tg_lanes others_approach(const resolver *job, const tg_contacts *row) {
    return lanes_scale(
        vectors_dot(tg_load_moves(job->moves, row->others + job->lane), normal_of(job, row)), -1);
}

TG_ALWAYS_INLINE tg_vectors within_walls(const resolver *job, tg_vectors move) {
    const tg_vectors corner = tg_load_column(&job->batch->corner_normal, job->lane);
    const tg_vectors least = tg_load_column(&job->batch->least_move, job->lane);
    const tg_vectors most = tg_load_column(&job->batch->most_move, job->lane);
    const tg_lanes spare =
        lanes_subtract(lanes_load(job->batch->corner_room + job->lane), vectors_dot(move, corner));
    move = vectors_add_scaled(move, corner, lanes_at_most(spare, 0));
    return (tg_vectors){lanes_min(lanes_max(move.x, least.x), most.x),
                        lanes_min(lanes_max(move.y, least.y), most.y)};
}

TG_ALWAYS_INLINE tg_lanes share_of(tg_lanes stored, tg_lanes own, tg_lanes other) {
    const tg_mask is_firm = lanes_below(stored, -0.5F);
    if (mask_bits(is_firm) == 0) {
        return stored;
    }
    const float tie = 1e-4F; /* in cells: with less approach than this, the stored share decides */
    own = lanes_at_least(own, 0);
    const tg_lanes by_approach =
        lanes_divide(lanes_add(own, lanes_linear(stored, -tie, -tie)),
                     lanes_add(lanes_add(own, lanes_at_least(other, 0)), lanes_all(tie)));
    return lanes_select(is_firm, by_approach, stored);
}

static inline tg_vectors correct(const resolver *job, tg_vectors move) {
    tg_vectors sum = vectors_all(0);
    tg_lanes active = lanes_all(0);
    for (const tg_contacts *row = job->contacts; row < job->contacts + job->count; row++) {
        tg_prefetch(row + TG_ROWS_AHEAD, offsetof(tg_contacts, hard_room));
        const tg_vectors normal = normal_of(job, row);
        const tg_lanes own = vectors_dot(move, normal);
        const tg_lanes other = others_approach(job, row);
        const tg_lanes depth = lanes_at_least(
            lanes_subtract(lanes_add(own, other), lanes_load(row->room + job->lane)), 0);
        const tg_vectors push = vectors_add_scaled(
            normal, vectors_right_of(normal), lanes_scale(lanes_load(row->glance + job->lane), -1));
        sum = vectors_add_scaled(
            sum, push,
            lanes_multiply(depth, share_of(lanes_load(row->share + job->lane), own, other)));
        active = lanes_add(active, lanes_where(lanes_above(depth, 0), lanes_all(1)));
    }
    const tg_mask is_touched = lanes_above(active, 0);
    if (mask_bits(is_touched) == 0) {
        return move;
    }
    const tg_lanes factor = lanes_at_most(
        lanes_divide(lanes_all(TG_RELAXATION), lanes_at_least(active, 1)), TG_MOST_RELAXATION);
    const tg_vectors corrected = vectors_at_most(vectors_subtract(move, vectors_scale(sum, factor)),
                                                 lanes_load(job->batch->longest_move + job->lane));
    return vectors_select(is_touched, vectors_without_dust(within_walls(job, corrected)), move);
}

/* Each has half of the hard room for certain. The other's retreat may yet be cut short, so it is
 * trusted only while there is room to spare. */
TG_ALWAYS_INLINE tg_lanes allowed_approach(const resolver *job, const tg_contacts *row) {
    const tg_lanes room = lanes_load(row->hard_room + job->lane);
    return lanes_min(
        lanes_max(lanes_subtract(room, others_approach(job, row)), lanes_scale(room, 0.5F)),
        lanes_load(row->most_approach + job->lane));
}

/* Slides along each limit that is broken, and then shortens the move until none is. */
static inline tg_vectors limit(const resolver *job, tg_vectors move) {
    tg_lanes allowed[TG_MOST_NEIGHBOURS];
    tg_mask was_held = mask_all(false);
    for (int32_t row = 0; row < job->count; row++) {
        tg_prefetch(&job->contacts[row + TG_ROWS_AHEAD], sizeof(tg_contacts));
        const tg_vectors normal = normal_of(job, &job->contacts[row]);
        allowed[row] = allowed_approach(job, &job->contacts[row]);
        const tg_lanes spare =
            lanes_at_most(lanes_subtract(allowed[row], vectors_dot(move, normal)), 0);
        move = vectors_add_scaled(move, normal, spare);
        was_held = mask_or(was_held, lanes_below(spare, 0));
    }
    if (mask_bits(was_held) != 0) {
        move = vectors_select(was_held, within_walls(job, move), move);
        tg_lanes share = lanes_all(1);
        for (int32_t row = 0; row < job->count; row++) {
            const tg_lanes approach = vectors_dot(move, normal_of(job, &job->contacts[row]));
            share = lanes_min(share, lanes_divide(lanes_add(allowed[row], lanes_all(1e-5F)),
                                                  lanes_at_least(approach, 1e-5F)));
        }
        move = vectors_select(was_held, vectors_scale(move, share), move);
    }
    return vectors_without_dust(move);
}

void TG_KERNEL(tg_resolve_contacts)(throng_crowd *crowd, int32_t pass, int32_t first) {
    const tg_step_space *space = &crowd->step;
    for (const int32_t end = tg_watchers_end(space, first); first < end; first += TG_BATCH) {
        tg_batch *batch = &space->batches.items[first / TG_BATCH];
        if (batch->contacts_count == 0) {
            continue;
        }
        tg_prefetch(batch + 1, sizeof *batch);
        for (int32_t lane = 0; lane < TG_BATCH; lane += TG_LANES) {
            const resolver job = {&space->contacts.items[batch->first_contacts],
                                  batch->contacts_count, lane, space->moves[pass % 2].items, batch};
            const tg_vectors move = tg_load_column(&batch->move, lane);
            tg_store_column(&batch->move, lane,
                            pass < TG_CONTACT_PASSES ? correct(&job, move) : limit(&job, move));
        }
        tg_publish_moves(batch, &space->watchers.items[first], tg_min(end - first, TG_BATCH),
                         space->moves[1 - pass % 2].items);
    }
}
