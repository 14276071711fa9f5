/* Cuts triangles into pieces, one for each cell that they overlap. Bands of rows go in parallel,
 * twice: to count the pieces, and then to write them. */
#include "spans/spans.h"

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

typedef struct raster {
    tg_columns *columns;
    const throng_mesh *mesh;
    int32_t *band_starts; /* in `listed`, by band and one more */
    int32_t *listed;      /* each band's triangles, in the mesh's order */
    bool writes;
} raster;

static void read_triangle(const raster *job, int32_t triangle, point corners[3]) {
    const throng_grid_def *def = job->columns->def;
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
                job->columns->def->height, first, last);
}

static bool is_gentle(const raster *job, const point corners[3]) {
    const throng_grid_def *def = job->columns->def;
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

/* A flat piece is highest and lowest on the strip's outline. */
static void take_heights(const tg_columns *columns, const tg_column_range *row, const strip *part,
                         const point edge[2]) {
    const float length = edge[1].x - edge[0].x;
    const float slope = length > 0x1p-12F ? (edge[1].y - edge[0].y) / length : 0;
    const int32_t last = tg_clamp((int32_t)edge[1].x, part->first, part->last);
    float entry = edge[0].y;
    for (int32_t x = tg_clamp((int32_t)edge[0].x, part->first, part->last); x <= last; x++) {
        const float exit = x == last ? edge[1].y : edge[0].y + slope * ((float)(x + 1) - edge[0].x);
        tg_solid *piece = &columns->solids[row[x].first + row[x].count - 1];
        piece->low = tg_min_float(piece->low, tg_min_float(entry, exit));
        piece->high = tg_max_float(piece->high, tg_max_float(entry, exit));
        entry = exit;
    }
}

static void write_strip(const tg_columns *columns, tg_column_range *row, const strip *part,
                        tg_solid blank) {
    for (int32_t x = part->first; x <= part->last; x++) {
        columns->solids[row[x].first + row[x].count++] = blank;
    }
    for (int32_t edge = 0; edge < part->count; edge++) {
        take_heights(columns, row, part, part->edges[edge]);
    }
}

static void draw_triangle(const raster *job, int32_t triangle, int32_t band) {
    const int32_t width = job->columns->def->width;
    point corners[3];
    read_triangle(job, triangle, corners);
    const tg_solid blank = {.low = INFINITY,
                            .high = -INFINITY,
                            .paint = job->mesh->paint != NULL ? job->mesh->paint[triangle] : 0,
                            .is_walkable = job->writes && is_gentle(job, corners)};
    int32_t first = 0;
    int32_t last = 0;
    rows_under(job, corners, &first, &last);
    for (int32_t y = tg_max(first, band * TG_BAND_ROWS);
         y <= tg_min(last, (band + 1) * TG_BAND_ROWS - 1); y++) {
        tg_column_range *row = &job->columns->ranges[(ptrdiff_t)y * width];
        strip part;
        cut_strip(corners, y, width, &part);
        if (job->writes && part.count > 0) {
            write_strip(job->columns, row, &part, blank);
        }
        for (int32_t x = part.first; !job->writes && x <= part.last; x++) {
            row[x].count++;
        }
    }
}

static void draw_band(void *context, int32_t band, int32_t worker) {
    (void)worker;
    const raster *job = context;
    for (int32_t index = job->band_starts[band]; index < job->band_starts[band + 1]; index++) {
        draw_triangle(job, job->listed[index], band);
    }
}

/* A counting sort, done once to count and once to fill. Counts go two places on, so that filling
 * leaves each band's start in place. */
static void list_by_band(const raster *job) {
    for (int32_t triangle = 0; triangle < job->mesh->triangle_count; triangle++) {
        point corners[3];
        int32_t first = 0;
        int32_t last = 0;
        read_triangle(job, triangle, corners);
        rows_under(job, corners, &first, &last);
        for (int32_t band = first / TG_BAND_ROWS; band <= last / TG_BAND_ROWS; band++) {
            if (job->listed == NULL) {
                job->band_starts[band + 2]++;
            } else {
                job->listed[job->band_starts[band + 1]++] = triangle;
            }
        }
    }
}

static throng_status sort_triangles(raster *job) {
    const throng_allocator *allocator = &job->columns->def->runtime.allocator;
    const int32_t bands = tg_band_count(job->columns->def);
    job->band_starts = tg_allocate_zeroed(allocator, (size_t)bands + 2, sizeof(int32_t));
    TG_TRY(job->band_starts != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    list_by_band(job);
    for (int32_t band = 2; band < bands + 2; band++) {
        job->band_starts[band] += job->band_starts[band - 1];
    }
    job->listed = tg_allocate(allocator, (size_t)job->band_starts[bands + 1], sizeof(int32_t));
    TG_TRY(job->listed != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    list_by_band(job);
    return THRONG_OK;
}

static throng_status draw_mesh(raster *job) {
    tg_columns *columns = job->columns;
    const throng_runtime *runtime = &columns->def->runtime;
    const int32_t cells = columns->def->width * columns->def->height;
    TG_TRY(sort_triangles(job));
    columns->ranges =
        tg_allocate_zeroed(&runtime->allocator, (size_t)cells, sizeof *columns->ranges);
    TG_TRY(columns->ranges != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    tg_parallel_for(runtime, draw_band, job, tg_band_count(columns->def));
    for (int32_t cell = 0; cell < cells; cell++) {
        const int32_t count = columns->ranges[cell].count;
        columns->ranges[cell] = (tg_column_range){columns->solid_count, 0};
        columns->solid_count += count;
    }
    columns->solids =
        tg_allocate(&runtime->allocator, (size_t)columns->solid_count, sizeof(tg_solid));
    TG_TRY(columns->solids != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
    job->writes = true;
    tg_parallel_for(runtime, draw_band, job, tg_band_count(columns->def));
    return THRONG_OK;
}

throng_status tg_rasterise(tg_columns *columns, const throng_mesh *mesh) {
    raster job = {.columns = columns, .mesh = mesh};
    const throng_status status = draw_mesh(&job);
    TG_RELEASE_ALL(&columns->def->runtime.allocator, job.band_starts, job.listed);
    return status;
}
