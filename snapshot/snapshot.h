/* The saved format: after the envelope come the grid, flow, crowd and fog, in that
 * order. Each file here describes one of them. Caches are left out, and so is what can be derived
 * again.
 *
 * Any change to what these functions stream, or to a struct that they stream whole, is a new
 * version and needs a way to read the old one; version_1.h holds the records of the first. */
#ifndef TG_SNAPSHOT_H
#define TG_SNAPSHOT_H

#include "throng/snapshot.h"

#include "base/stream.h"
#include "grid/grid.h"

/* Reading makes the grid and the fog, and fills a new flow or crowd; the caller destroys them even
 * after a failure. `similar` is an object to copy derived data from, or NULL. */
void tg_stream_grid(tg_stream *stream, throng_grid **grid, const throng_runtime *runtime,
                    const throng_grid *similar);
void tg_stream_flow(tg_stream *stream, throng_flow *flow, const throng_flow *similar);
void tg_stream_graph(tg_stream *stream, throng_graph *graph, const throng_graph *similar);
void tg_stream_crowd(tg_stream *stream, throng_crowd *crowd);
void tg_read_crowd_1(tg_stream *stream, throng_crowd *crowd);
void tg_stream_fog(tg_stream *stream, throng_fog **fog, const throng_grid *grid);

/* Reading derives all else from the weights, and adds to `changed` the sectors that differ from the
 * similar layer's. The list has room for every sector. */
void tg_stream_layer(tg_stream *stream, tg_layer *layer, const throng_runtime *runtime,
                     const tg_layer *similar, tg_keys *changed);

/* deck_state.c. A hash takes in the floors through the grid's digests, for which the last two are.
 */
void tg_stream_decks(tg_stream *stream, throng_grid *grid);
uint64_t tg_hash_deck(const throng_grid *grid, int32_t sector);
bool tg_is_deck_edited(const throng_grid *grid, int32_t sector);

void tg_stream_jumps(tg_stream *stream, tg_jumps *jumps);

/* Version 1 had holding units in the weights of every layer. These take them out again, and change
 * no revision, so that fields stay as they are. The grid comes first. */
void tg_lift_holders_from_grid(throng_grid *grid);
void tg_lift_holders_from_layer(tg_layer *sized, const tg_layer *walls);

/* Whether a measured window has weights that an overlay could have, and walls off the map. */
bool tg_window_is_sound(const tg_frame *frame, int32_t sector, const tg_ground *ground);
bool tg_key_is_valid(const tg_frame *frame, tg_key key);

/* range_kernel.c: whether a whole window of floats is from `low` to `high`. NaN is not. */
typedef bool tg_within_function(const float *values, float low, float high);
TG_DECLARE_KERNEL(tg_within_function, tg_window_is_within);

/* Whether derived data can be copied from one to the other. */
static inline bool tg_frames_match(const tg_frame *first, const tg_frame *second) {
    return first->width == second->width && first->height == second->height &&
           first->levels == NULL && second->levels == NULL;
}

#endif
