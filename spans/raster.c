/* Cuts triangles into pieces, one for each cell that they overlap, and merges those into spans. The
 * result does not depend on the pieces' order. Bands of rows go in parallel. */
#include "spans/spans.h"

enum {
    MOST_SPANS = 4 * THRONG_MAX_LEVELS /* in a column, which each new piece may have to pass */
};

/* x and z are in cells, and y is a height. */
typedef struct point {
    float x, y, z;
} point;

/* The part of a triangle in one row, as the edges of its outline. */
typedef struct strip {
    point edges[5][2];
    int32_t count;
    int32_t first, last; /* columns */
} strip;

/* A task may not allocate, so a band stops when its pool runs low, and goes on with a new one. */
typedef struct band {
    int32_t next, end; /* in `listed` */
    tg_solid *pool;
    int32_t pool_left, pool_size;
    int32_t span_count;
    bool is_too_deep;
} band;

typedef struct interval {
    float low, high;
} interval;

typedef struct raster {
    const throng_grid_def *def;
    const throng_mesh *mesh;
    tg_solids *solids;
    band *bands;
    int32_t *listed;   /* each band's triangles */
    interval *heights; /* by worker, a row of them: a strip's pieces, and otherwise empty */
} raster;

static const interval no_heights = {INFINITY, -INFINITY};

static void read_triangle(const raster *job, int32_t triangle, point corners[3]) {
    const throng_grid_def *def = job->def;
    for (int32_t corner = 0; corner < 3; corner++) {
        const float *vertex = tg_mesh_corner(job->mesh, triangle, corner);
        corners[corner] = (point){(vertex[0] - def->origin.x) / def->cell_size, vertex[1],
                                  (vertex[2] - def->origin.y) / def->cell_size};
    }
}

/* The lines of cells that an interval overlaps by more than an edge, or else the one that it is in.
 */
static void lines_under(float low, float high, int32_t count, int32_t *first, int32_t *last) {
    *first = tg_clamp((int32_t)low, 0, count - 1);
    *last = tg_clamp(-tg_floor(-high) - 1, *first, count - 1);
}

static void rows_under(const raster *job, const point corners[3], int32_t *first, int32_t *last) {
    lines_under(tg_min_float(tg_min_float(corners[0].z, corners[1].z), corners[2].z),
                tg_max_float(tg_max_float(corners[0].z, corners[1].z), corners[2].z),
                job->def->height, first, last);
}

static bool is_gentle(const raster *job, const point corners[3]) {
    const throng_grid_def *def = job->def;
    const double size = def->cell_size;
    const double first[3] = {(corners[1].x - corners[0].x) * size, corners[1].y - corners[0].y,
                             (corners[1].z - corners[0].z) * size};
    const double second[3] = {(corners[2].x - corners[0].x) * size, corners[2].y - corners[0].y,
                              (corners[2].z - corners[0].z) * size};
    const double x = first[1] * second[2] - first[2] * second[1];
    const double up = first[2] * second[0] - first[0] * second[2];
    const double z = first[0] * second[1] - first[1] * second[0];
    /* The allowance keeps a slope of exactly the limit, however it rounds. */
    return up != 0 && sqrt(x * x + z * z) <= fabs(up) * def->classes[0].max_slope * (1 + 1e-4);
}

static point at_row_edge(point from, point to, float z) {
    const float share = (z - from.z) / (to.z - from.z);
    return (point){tg_mix(from.x, to.x, share), tg_mix(from.y, to.y, share), z};
}

static void add_edge(strip *part, point from, point to) {
    part->edges[part->count][from.x > to.x] = from;
    part->edges[part->count++][from.x <= to.x] = to;
}

static void cut_strip(const point corners[3], int32_t row, int32_t width, strip *part) {
    const float top = (float)row;
    point cuts[2][3]; /* where the outline meets the row's two edges */
    int32_t cut_counts[2] = {0, 0};
    part->count = 0;
    for (int32_t corner = 0; corner < 3; corner++) {
        point upper = corners[corner];
        point lower = corners[(corner + 1) % 3];
        if (upper.z > lower.z) {
            TG_SWAP(point, upper, lower);
        }
        if (lower.z >= top && upper.z <= top + 1) {
            const point from =
                upper.z < top ? cuts[0][cut_counts[0]++] = at_row_edge(upper, lower, top) : upper;
            const point to = lower.z > top + 1
                                 ? cuts[1][cut_counts[1]++] = at_row_edge(upper, lower, top + 1)
                                 : lower;
            add_edge(part, from, to);
        }
    }
    for (int32_t side = 0; side < 2; side++) {
        if (cut_counts[side] == 2) {
            add_edge(part, cuts[side][0], cuts[side][1]);
        }
    }
    float low = (float)width;
    float high = 0;
    for (int32_t edge = 0; edge < part->count; edge++) {
        low = tg_min_float(low, part->edges[edge][0].x);
        high = tg_max_float(high, part->edges[edge][1].x);
    }
    lines_under(low, high, width, &part->first, &part->last);
}

static inline void include(interval *heights, float height) {
    *heights = (interval){tg_min_float(heights->low, height), tg_max_float(heights->high, height)};
}

/* A flat piece is highest and lowest on the strip's outline. */
static void take_heights(interval *row, const strip *part, const point edge[2]) {
    const float length = edge[1].x - edge[0].x;
    const float slope = length > 0x1p-12F ? (edge[1].y - edge[0].y) / length : 0;
    const int32_t last = tg_clamp((int32_t)edge[1].x, part->first, part->last);
    int32_t x = tg_clamp((int32_t)edge[0].x, part->first, part->last);
    include(&row[x], edge[0].y);
    include(&row[last], edge[1].y);
    for (const point start = edge[0]; x < last; x++) {
        const float height = start.y + slope * ((float)(x + 1) - start.x);
        include(&row[x], height);
        include(&row[x + 1], height);
    }
}

/* Of two treads at one height, that with the higher paint shows. */
static inline void absorb(tg_solid *span, const tg_solid *other) {
    span->low = tg_min_float(span->low, other->low);
    span->high = tg_max_float(span->high, other->high);
    if (other->tread > span->tread || (other->tread == span->tread && other->paint > span->paint)) {
        span->tread = other->tread;
        span->paint = other->paint;
    }
}

static inline tg_solid *copy_to_pool(band *own, const tg_solid *span) {
    own->span_count++;
    own->pool[--own->pool_left] = *span;
    return &own->pool[own->pool_left];
}

/* `span` is the lowest of a column. */
static inline void add_piece(band *own, tg_solid *span, tg_solid piece, float headroom) {
    if (span->low == INFINITY) {
        own->span_count++;
        *span = piece;
        return;
    }
    for (int32_t depth = 1; piece.low - span->high >= headroom; depth++, span = span->above) {
        if (span->above == NULL) {
            span->above = copy_to_pool(own, &piece);
            return;
        }
        own->is_too_deep |= depth == MOST_SPANS;
    }
    if (span->low - piece.high >= headroom) {
        piece.above = copy_to_pool(own, span);
        *span = piece;
        return;
    }
    absorb(span, &piece);
    for (; span->above != NULL && span->above->low - span->high < headroom;
         span->above = span->above->above) {
        absorb(span, span->above);
    }
}

static void draw_strip(const raster *job, band *own, interval *heights, const strip *part,
                       int32_t y, tg_solid piece) {
    for (int32_t edge = 0; edge < part->count; edge++) {
        take_heights(heights, part, part->edges[edge]);
    }
    tg_solid *row = &job->solids->lowest[tg_column_of(job->def, 0, y)];
    const float headroom = job->def->headroom;
    const float highest_tread = piece.tread;
    for (int32_t x = part->first; x <= part->last; x++) {
        piece.low = heights[x].low;
        piece.high = heights[x].high;
        piece.tread = tg_min_float(piece.high, highest_tread);
        heights[x] = no_heights;
        /* Rounding may leave a piece with no heights. */
        if (piece.low < INFINITY) {
            add_piece(own, &row[x], piece, headroom);
        }
    }
}

/* False if the pool ran low. To draw a piece again then changes nothing. */
static bool draw_triangle(const raster *job, band *own, interval *heights, int32_t number) {
    const int32_t triangle = job->listed[own->next];
    point corners[3];
    read_triangle(job, triangle, corners);
    const tg_solid blank = {.tread = is_gentle(job, corners) ? INFINITY : -INFINITY,
                            .paint = job->mesh->paint != NULL ? job->mesh->paint[triangle] : 0};
    int32_t first = 0;
    int32_t last = 0;
    rows_under(job, corners, &first, &last);
    const int32_t end = tg_min(last + 1, tg_band_end(job->def, number));
    for (int32_t y = tg_max(first, number * TG_BAND_ROWS); y < end; y++) {
        strip part;
        cut_strip(corners, y, job->def->width, &part);
        if (own->pool_left <= part.last - part.first) {
            return false;
        }
        draw_strip(job, own, heights, &part, y, blank);
    }
    return true;
}

static void draw_band(void *context, int32_t number, int32_t worker) {
    const raster *job = context;
    interval *heights = job->heights + (ptrdiff_t)worker * job->def->width;
    band own = job->bands[number];
    while (own.next < own.end && !own.is_too_deep && draw_triangle(job, &own, heights, number)) {
        own.next++;
    }
    job->bands[number] = own;
    job->solids->band_counts[number] = own.span_count;
}

/* A counting sort, done once to count and once to fill. */
static void list_by_band(const raster *job) {
    for (int32_t triangle = 0; triangle < job->mesh->triangle_count; triangle++) {
        point corners[3];
        int32_t first = 0;
        int32_t last = 0;
        read_triangle(job, triangle, corners);
        rows_under(job, corners, &first, &last);
        for (int32_t number = first / TG_BAND_ROWS; number <= last / TG_BAND_ROWS; number++) {
            if (job->listed != NULL) {
                job->listed[job->bands[number].end] = triangle;
            }
            job->bands[number].end++;
        }
    }
}

static throng_status sort_triangles(raster *job) {
    list_by_band(job);
    int32_t total = 0;
    for (band *own = job->bands; own < job->bands + tg_band_count(job->def); own++) {
        const int32_t count = own->end;
        own->next = own->end = total;
        total += count;
    }
    job->listed = tg_allocate(&job->def->runtime.allocator, (size_t)total, sizeof *job->listed);
    TG_TRY(job->listed != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    list_by_band(job);
    return THRONG_OK;
}

static throng_status give_pool(const raster *job, band *own) {
    const throng_allocator *allocator = &job->def->runtime.allocator;
    TG_TRY(TG_RESERVE_MORE(allocator, &job->solids->pools, 1));
    own->pool_left = own->pool_size = tg_max(2 * own->pool_size, 4 * job->def->width);
    own->pool = tg_allocate(allocator, (size_t)own->pool_size, sizeof *own->pool);
    TG_APPEND(&job->solids->pools, own->pool);
    return own->pool != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}

static throng_status draw_bands(raster *job) {
    const int32_t count = tg_band_count(job->def);
    for (;;) {
        bool is_done = true;
        for (band *own = job->bands; own < job->bands + count; own++) {
            TG_TRY(own->is_too_deep ? THRONG_LIMIT_REACHED : THRONG_OK);
            TG_TRY(own->next < own->end ? give_pool(job, own) : THRONG_OK);
            is_done &= own->next == own->end;
        }
        if (is_done) {
            return THRONG_OK;
        }
        tg_parallel_for(&job->def->runtime, draw_band, job, count);
    }
}

static throng_status draw_mesh(raster *job) {
    const throng_grid_def *def = job->def;
    const throng_allocator *allocator = &def->runtime.allocator;
    const size_t band_count = (size_t)tg_band_count(def);
    const size_t column_count = (size_t)tg_column_count(def);
    const size_t height_count = (size_t)def->runtime.jobs.worker_count * (size_t)def->width;
    tg_solid *lowest = job->solids->lowest = tg_allocate(allocator, column_count, sizeof *lowest);
    job->solids->band_counts = tg_allocate(allocator, band_count, sizeof(int32_t));
    job->bands = tg_allocate_zeroed(allocator, band_count, sizeof *job->bands);
    job->heights = tg_allocate(allocator, height_count, sizeof *job->heights);
    if (lowest == NULL || job->solids->band_counts == NULL || job->bands == NULL ||
        job->heights == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (size_t column = 0; column < column_count; column++) {
        lowest[column] = (tg_solid){.low = INFINITY, .high = INFINITY};
    }
    for (size_t index = 0; index < height_count; index++) {
        job->heights[index] = no_heights;
    }
    TG_TRY(sort_triangles(job));
    return draw_bands(job);
}

throng_status tg_rasterise(const throng_grid_def *def, const throng_mesh *mesh, tg_solids *solids) {
    raster job = {.def = def, .mesh = mesh, .solids = solids};
    const throng_status status = draw_mesh(&job);
    TG_RELEASE_ALL(&def->runtime.allocator, job.bands, job.listed, job.heights);
    return status;
}

void tg_solids_free(const throng_allocator *allocator, tg_solids *solids) {
    for (int32_t index = 0; index < solids->pools.count; index++) {
        tg_release(allocator, solids->pools.items[index]);
    }
    TG_RELEASE_ALL(allocator, solids->lowest, solids->pools.items, solids->band_counts);
}
