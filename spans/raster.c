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

/* Where a line between two rows meets a triangle: on its tallest edge, and on one of the others. */
typedef struct cut {
    point on_tall, on_short;
} cut;

/* The part of a triangle in one row. */
typedef struct strip {
    point outline[5];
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

static void sort_by_row(point corners[3]) {
    for (int32_t pass = 0; pass < 3; pass++) {
        if (corners[pass % 2].z > corners[pass % 2 + 1].z) {
            TG_SWAP(point, corners[pass % 2], corners[pass % 2 + 1]);
        }
    }
}

/* Here and below, the corners are sorted. A line that misses them gives the nearest. */
static inline cut cut_at(const point corners[3], int32_t line) {
    const float z = (float)line;
    if (z <= corners[0].z || z >= corners[2].z) {
        const point tip = corners[z <= corners[0].z ? 0 : 2];
        return (cut){tip, tip};
    }
    const point *edge = &corners[z >= corners[1].z];
    return (cut){at_row_edge(corners[0], corners[2], z), at_row_edge(edge[0], edge[1], z)};
}

static inline strip strip_between(const point corners[3], int32_t row, cut top, cut bottom,
                                  int32_t width) {
    const bool has_bend = corners[1].z >= (float)row && corners[1].z <= (float)(row + 1);
    strip part = {.outline = {bottom.on_short, bottom.on_tall, top.on_tall, top.on_short,
                              has_bend ? corners[1] : top.on_short},
                  .count = 4 + has_bend};
    float low = INFINITY;
    float high = -INFINITY;
    for (int32_t index = 0; index < 5; index++) {
        low = tg_min_float(low, part.outline[index].x);
        high = tg_max_float(high, part.outline[index].x);
    }
    lines_under(low, high, width, &part.first, &part.last);
    return part;
}

static inline void include(interval *heights, float height) {
    *heights = (interval){tg_min_float(heights->low, height), tg_max_float(heights->high, height)};
}

/* The heights at which an edge passes from column to column, between two of them. */
static inline void take_crossings(interval *row, point from, point to, int32_t first,
                                  int32_t last) {
    const float slope = (to.y - from.y) / (to.x - from.x);
    for (int32_t x = first + 1; x <= last; x++) {
        const float height = from.y + slope * ((float)x - from.x);
        include(&row[x - 1], height);
        include(&row[x], height);
    }
}

/* A flat piece is highest and lowest on the strip's outline. */
static inline void take_heights(interval *row, const strip *part) {
    point from = part->outline[part->count - 1];
    int32_t before = tg_clamp((int32_t)from.x, part->first, part->last);
    for (int32_t index = 0; index < part->count; index++) {
        const point to = part->outline[index];
        const int32_t column = tg_clamp((int32_t)to.x, part->first, part->last);
        include(&row[column], to.y);
        if (column != before) {
            take_crossings(row, from, to, tg_min(before, column), tg_max(before, column));
        }
        from = to;
        before = column;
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

static bool is_too_deep(const tg_solid *span) {
    int32_t count = 0;
    for (; span != NULL; span = span->above) {
        count++;
    }
    return count > MOST_SPANS;
}

static inline void add_piece(band *own, tg_solid *lowest, tg_solid piece, float headroom) {
    if (lowest->low == INFINITY) {
        own->span_count++;
        *lowest = piece;
        return;
    }
    tg_solid *span = lowest;
    while (piece.low - span->high >= headroom && span->above != NULL) {
        span = span->above;
    }
    const bool is_over = piece.low - span->high >= headroom;
    if (is_over || span->low - piece.high >= headroom) {
        piece.above = span->above;
        if (!is_over) {
            TG_SWAP(tg_solid, *span, piece);
        }
        own->span_count++;
        span->above = &own->pool[--own->pool_left];
        *span->above = piece;
        own->is_too_deep |= is_too_deep(lowest);
        return;
    }
    absorb(span, &piece);
    for (; span->above != NULL && span->above->low - span->high < headroom;
         span->above = span->above->above) {
        absorb(span, span->above);
    }
}

/* `blank` has the paint, and a tread of INFINITY if the triangle is gentle. */
static void draw_strip(const raster *job, band *own, interval *heights, const strip *part,
                       int32_t y, tg_solid blank) {
    take_heights(heights, part);
    tg_solid *row = &job->solids->lowest[tg_column_of(job->def, 0, y)];
    const float headroom = job->def->headroom;
    for (int32_t x = part->first; x <= part->last; x++) {
        const tg_solid piece = {heights[x].low, heights[x].high,
                                tg_min_float(heights[x].high, blank.tread), blank.paint, NULL};
        heights[x] = no_heights;
        add_piece(own, &row[x], piece, headroom);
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
    first = tg_max(first, number * TG_BAND_ROWS);
    sort_by_row(corners);
    cut top = cut_at(corners, first);
    for (int32_t y = first; y < end; y++) {
        const cut bottom = cut_at(corners, y + 1);
        const strip part = strip_between(corners, y, top, bottom, job->def->width);
        top = bottom;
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
