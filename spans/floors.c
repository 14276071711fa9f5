/* Which spans are floors. The rules are those of Mononen's Recast, on exact heights. */
#include "spans/spans.h"

typedef struct survey {
    const throng_grid_def *def;
    const tg_solids *solids;
    tg_floors *floors;
    int32_t *band_starts; /* among the floors */
} survey;

/* A steep top is walked if it is within the climb of a gentle one, as a stair's edge is. */
static bool is_walkable(const throng_grid_def *def, const tg_solid *span) {
    return span->high - span->tread <= def->climb;
}

/* Whether a unit could step from a span into a column and drop further than the climb, or would
 * strike its head in stepping up. Only the highest span there that begins below its head matters.
 */
static inline bool is_ledge_to(const throng_grid_def *def, const tg_solid *span,
                               const tg_solid *beside) {
    if (beside->low - span->high >= def->headroom) {
        return true;
    }
    while (beside->above != NULL && beside->above->low - span->high < def->headroom) {
        beside = beside->above;
    }
    return span->high - beside->high > def->climb ||
           (span->above != NULL && span->above->low - beside->high < def->headroom &&
            beside->high - span->high <= def->climb && is_walkable(def, beside));
}

static inline bool is_floor(const throng_grid_def *def, const tg_solid *lowest, int32_t column,
                            const tg_solid *span) {
    TG_UNROLL(4)
    for (int32_t side = 0; side < TG_COMPASS; side++) {
        if (is_ledge_to(def, span, &lowest[tg_column_beside(def, column, side)])) {
            return false;
        }
    }
    return is_walkable(def, span);
}

static void survey_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const survey *job = context;
    const throng_grid_def def = *job->def;
    const tg_floors floors = *job->floors;
    const tg_solid *lowest = job->solids->lowest;
    int32_t next = job->band_starts[band];
    for (int32_t y = band * TG_BAND_ROWS; y < tg_band_end(&def, band); y++) {
        for (int32_t x = 0; x < def.width; x++) {
            const int32_t column = tg_column_of(&def, x, y);
            const int32_t first = next;
            const tg_solid *span = &lowest[column];
            floors.bases[y * def.width + x] = span->high;
            for (; span != NULL && span->low < INFINITY; span = span->above) {
                if (is_floor(&def, lowest, column, span)) {
                    floors.items[next++] = (tg_floor_span){span->high, span->paint, 0};
                }
            }
            floors.columns[column] = (tg_column){first, next};
        }
    }
}

throng_status tg_find_floors(const throng_grid_def *def, const tg_solids *solids,
                             tg_floors *floors) {
    const throng_allocator *allocator = &def->runtime.allocator;
    int32_t band_starts[THRONG_MAX_SIDE / TG_BAND_ROWS];
    floors->count = 1;
    for (int32_t band = 0; band < tg_band_count(def); band++) {
        band_starts[band] = floors->count;
        floors->count += solids->band_counts[band];
    }
    floors->columns =
        tg_allocate_zeroed(allocator, (size_t)tg_column_count(def), sizeof(tg_column));
    floors->items = tg_allocate(allocator, (size_t)floors->count, sizeof *floors->items);
    floors->bases = tg_allocate(allocator, (size_t)def->width * (size_t)def->height, sizeof(float));
    if (floors->columns == NULL || floors->items == NULL || floors->bases == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    survey job = {def, solids, floors, band_starts};
    tg_parallel_for(&def->runtime, survey_band, &job, tg_band_count(def));
    return THRONG_OK;
}
