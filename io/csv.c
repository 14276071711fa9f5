/* CSV grids: tiles as LDtk and Tiled export them, or a spreadsheet of tiles or heights. One pass
 * finds where the grid lies and what it holds, and a second takes its cells. */
#include "io/csv_text.h"
#include "io/wall_list.h"

#include "base/maths.h"

#include <string.h>

enum {
    MOST_TILE_KINDS = 16 /* with more, and no mark of Tiled's, the numbers may well be heights */
};

typedef enum cell_kind {
    BLANK,
    NUMBER, /* which may be NaN */
    WORD
} cell_kind;

typedef struct csv_text {
    tg_csv csv;
    tg_wall_list walls;
    int32_t top, left; /* rows and columns before the grid */
    int32_t width, height;
    int32_t most_fields;       /* in a row that is not all blank */
    bool has_margin;           /* of blanks, which is left out */
    bool has_point, has_comma; /* in numbers */
    bool has_fraction, has_blank, has_zero, has_minus_one, has_lower;
    double kinds[MOST_TILE_KINDS + 1];
    int32_t kind_count;
} csv_text;

static cell_kind parse_cell(const tg_csv *csv, double *number) {
    const char *field = csv->field;
    *number = 0;
    if (field[0] == '\0') {
        return BLANK;
    }
    /* 1,234 may be a thousand times more than it seems, but not where semicolons part fields. */
    const char *comma = strchr(field, ',');
    const bool is_doubtful = comma != NULL && strlen(comma) == 4 && csv->separator != ';';
    if (!is_doubtful && tg_parse_sample(field, number) && fabs(*number) != INFINITY) {
        return NUMBER;
    }
    *number = tg_word_is(field, "true");
    return *number == 1 || tg_word_is(field, "false") ? NUMBER : WORD;
}

/* Tiled keeps a tile's flips and turns in the top four of its 32 bits. */
static double without_flips(double number) {
    const bool has_flips = fabs(number) >= 0x1p28 - 0x1p24 && number >= -0x1p31 && number < 0x1p32;
    const double tile = number - floor(number / 0x1p28) * 0x1p28;
    return has_flips && tile < 0x1p24 ? tile : number;
}

typedef struct row_shape {
    int32_t fields, filled;
    int32_t reach; /* to the last field that is filled */
    int32_t words;
    bool has_blank_corner;
    bool counts_up; /* as the numbers of columns would, after a blank corner */
} row_shape;

static row_shape measure_row(csv_text *grid) {
    row_shape row = {.counts_up = true};
    double first = 0;
    for (; tg_csv_take_field(&grid->csv); row.fields++) {
        double number = 0;
        const cell_kind kind = parse_cell(&grid->csv, &number);
        row.filled += kind != BLANK;
        row.reach = kind != BLANK ? row.fields + 1 : row.reach;
        row.words += kind == WORD;
        row.has_blank_corner |= row.fields == 0 && kind == BLANK;
        first = row.fields == 1 ? number : first;
        row.counts_up &=
            row.fields == 0 ? kind == BLANK : kind == NUMBER && number == first + row.fields - 1;
    }
    row.counts_up &= row.fields > 3 && (first == 0 || first == 1);
    return row;
}

/* Rows of words above a grid of numbers are titles or headings, and a blank corner shows that the
 * rows have labels too. */
static void skip_headings(csv_text *grid) {
    int32_t top = 0;
    int32_t left = 0;
    for (int32_t rows = 1; tg_csv_take_row(&grid->csv); rows++) {
        const bool is_comment = grid->csv.cursor[0] == '#' && grid->csv.cursor[1] == ' ';
        const row_shape row = measure_row(grid);
        const bool is_words = row.words > 0 && (row.words == row.filled || is_comment);
        if (row.filled > 0 && !is_words && !(row.counts_up && rows == 1)) {
            grid->top = row.words <= left ? top : 0;
            grid->left = row.words <= left ? left : 0;
            return;
        }
        if (row.filled > 0) {
            top = rows;
            left = row.has_blank_corner && row.filled == row.fields - 1;
        }
    }
}

static void go_to_top(csv_text *grid) {
    tg_csv_rewind(&grid->csv);
    for (int32_t row = 0; row < grid->top; row++) {
        (void)tg_csv_take_row(&grid->csv);
    }
}

/* In a grid with no blank cells, blanks at its edges are mere padding, like the comma that ends
 * LDtk's rows. In one that has some, they are all cells. */
static void find_extent(csv_text *grid) {
    int32_t reach = 0;
    int32_t least_filled = INT32_MAX;
    int32_t least_fields = INT32_MAX;
    int32_t rows = 0;
    int32_t first = 0;
    int32_t last = 0;
    for (go_to_top(grid); tg_csv_take_row(&grid->csv); rows++) {
        const row_shape row = measure_row(grid);
        if (row.filled > 0) {
            reach = tg_max(reach, row.reach);
            least_filled = tg_min(least_filled, row.filled);
            least_fields = tg_min(least_fields, row.fields);
            grid->most_fields = tg_max(grid->most_fields, row.fields);
            first = last == 0 ? rows : first;
            last = rows + 1;
        }
    }
    const bool is_full = least_filled >= reach;
    grid->width = (is_full ? reach : tg_max(reach, least_fields)) - grid->left;
    grid->height = is_full ? last - first : rows;
    grid->top += is_full ? first : 0;
    grid->has_margin = is_full && (grid->height < rows || least_fields > reach + 1);
}

static void survey_cell(csv_text *grid, cell_kind kind, double number) {
    grid->has_blank |= kind == BLANK;
    if (kind != NUMBER || tg_is_nan(number)) {
        return;
    }
    const double tile = without_flips(number);
    grid->has_fraction |= number != floor(number);
    grid->has_zero |= tile == 0;
    grid->has_minus_one |= tile == -1;
    grid->has_lower |= tile < -1;
    int32_t place = 0;
    while (place < grid->kind_count && grid->kinds[place] != tile) {
        place++;
    }
    if (place == grid->kind_count && place <= MOST_TILE_KINDS) {
        grid->kinds[grid->kind_count++] = tile;
    }
}

/* A blank is stored as infinity until its meaning is known. */
static throng_status take_cell(const tg_reading *reading, csv_text *grid, int32_t column,
                               size_t place) {
    double number = 0;
    const cell_kind kind = parse_cell(&grid->csv, &number);
    if (kind == WORD && grid->walls.word_count == 0) {
        return TG_BAD_FORMAT(&grid->csv.text.source,
                             "column %d holds '%.40s', which is not a plain number; if such words "
                             "are tiles, list those that are walls with --walls",
                             (int)column + 1, grid->csv.field);
    }
    grid->has_point |= kind == NUMBER && strchr(grid->csv.field, '.') != NULL;
    grid->has_comma |= kind == NUMBER && strchr(grid->csv.field, ',') != NULL;
    if (grid->has_point && grid->has_comma) {
        return TG_BAD_FORMAT(&grid->csv.text.source,
                             "with '%.40s', its numbers have both points and commas; write them "
                             "with no mark between thousands",
                             grid->csv.field);
    }
    survey_cell(grid, kind, number);
    if (reading->def->walls == THRONG_WALLS_LISTED && !(kind == NUMBER && tg_is_nan(number))) {
        number =
            kind != BLANK &&
            (tg_lists_word(&grid->walls, grid->csv.field) ||
             (kind == NUMBER && tg_lists_number(&grid->walls, tg_narrow(without_flips(number)))));
    } else if (kind == BLANK) {
        number = INFINITY;
    }
    tg_set_channel(&reading->raster, place, number);
    return THRONG_OK;
}

/* A row that lost a value could pass for one that ends with a blank, but not by its fields. */
static throng_status read_cells(const tg_reading *reading, csv_text *grid) {
    go_to_top(grid);
    for (int32_t y = 0; y < grid->height && tg_csv_take_row(&grid->csv); y++) {
        int32_t fields = 0;
        bool ends_blank = false;
        for (; tg_csv_take_field(&grid->csv); fields++) {
            const int32_t x = fields - grid->left;
            if (x >= 0 && x < grid->width) {
                TG_TRY(
                    take_cell(reading, grid, fields, (size_t)y * (size_t)grid->width + (size_t)x));
                ends_blank = grid->csv.field[0] == '\0';
            }
        }
        if (fields < grid->left + grid->width || (ends_blank && fields < grid->most_fields)) {
            return TG_BAD_FORMAT(&grid->csv.text.source,
                                 "the row has %d cells, but the widest has %d",
                                 (int)(fields - grid->left - ends_blank), (int)grid->width);
        }
    }
    return THRONG_OK;
}

static void take_as_tiles(tg_reading *reading, const csv_text *grid) {
    float *cells = reading->raster.pixels;
    const float empty = grid->has_minus_one ? -1 : 0;
    int32_t count = 0;
    for (int32_t index = 0; index < tg_pixel_count(&reading->raster); index++) {
        if (!isnan(cells[index])) {
            cells[index] = cells[index] != empty && cells[index] != INFINITY ? 1 : 0;
            count += cells[index] == 1;
        }
    }
    reading->raster.walls = THRONG_WALLS_OPAQUE;
    if (reading->def->walls == THRONG_WALLS_AUTO) {
        tg_note(reading,
                "read as tiles: %d and blank are open, and the other %d cells are walls; --walls "
                "takes a list of the walls' values, as in 1,4..9, and --walls none reads heights",
                (int)empty, (int)count);
    }
}

static void take_as_heights(tg_reading *reading, const csv_text *grid) {
    float *cells = reading->raster.pixels;
    for (int32_t index = 0; index < tg_pixel_count(&reading->raster); index++) {
        cells[index] = cells[index] != INFINITY ? cells[index] : reading->is_paint ? 0 : NAN;
    }
    reading->raster.is_whole = !grid->has_fraction;
}

static throng_status settle_meaning(tg_reading *reading, const csv_text *grid) {
    const throng_walls walls = reading->def->walls;
    const bool is_auto = walls == THRONG_WALLS_AUTO;
    const bool has_few_kinds = grid->kind_count <= MOST_TILE_KINDS;
    const bool looks_like_tiles =
        !grid->has_lower &&
        (grid->has_minus_one || ((grid->has_zero || grid->has_blank) && has_few_kinds));
    if (walls == THRONG_WALLS_LISTED) {
        reading->raster.walls = walls;
    } else if (walls == THRONG_WALLS_NONE ||
               (is_auto && (grid->has_fraction || tg_has_height_option(reading->def)))) {
        take_as_heights(reading, grid);
    } else if (walls == THRONG_WALLS_OPAQUE || (is_auto && looks_like_tiles)) {
        take_as_tiles(reading, grid);
    } else {
        return TG_BAD_FORMAT(&reading->source,
                             "%s; list the values that are walls, as in --walls 1,4..9, or give "
                             "--walls none for heights",
                             is_auto ? "its numbers could be tiles or heights"
                                     : "a CSV has no colours");
    }
    return THRONG_OK;
}

/* Whether the first row is x, y and z, or the like. */
static bool lists_points(csv_text *grid) {
    tg_csv_rewind(&grid->csv);
    (void)tg_csv_take_row(&grid->csv);
    int32_t axes = 0;
    while (tg_csv_take_field(&grid->csv)) {
        static const char *const names[] = {"x",         "y",        "lon",     "lat",
                                            "longitude", "latitude", "easting", "northing",
                                            "row",       "col",      "column"};
        for (size_t index = 0; index < sizeof names / sizeof names[0]; index++) {
            axes += tg_word_is(grid->csv.field, names[index]);
        }
    }
    return grid->top > 0 && axes >= 2 && grid->width < 10;
}

static throng_status read_grid(tg_reading *reading, csv_text *grid) {
    TG_TRY(tg_parse_wall_list(reading, &grid->walls));
    if (grid->walls.word_count == 0) {
        skip_headings(grid);
    }
    const int32_t headings = grid->top;
    find_extent(grid);
    if (reading->file != NULL) {
        TG_TRY(
            tg_check_map_size(&reading->source, tg_max(grid->width, 1), tg_max(grid->height, 1)));
        return TG_MEASURED; /* but for the rows that follow */
    }
    if (lists_points(grid)) {
        return TG_BAD_FORMAT(&reading->source, "this is a list of points, not a grid; convert it "
                                               "with `gdal_translate FILE map.tif`");
    }
    reading->raster = (tg_raster){.channels = 1,
                                  .storage = TG_STORAGE_FLOAT,
                                  .format = "csv",
                                  .bits = 32,
                                  .largest = 1,
                                  .is_signed = true,
                                  .is_text = true};
    TG_TRY(tg_take_size(reading, grid->width, grid->height));
    TG_TRY(tg_allocate_pixels(reading));
    TG_TRY(read_cells(reading, grid));
    if (headings > 0) {
        tg_note(reading, "the %d %s of headings at its top%s left out", (int)headings,
                headings > 1 ? "rows" : "row",
                grid->left > 0 ? ", and its first column, are"
                : headings > 1 ? " are"
                               : " is");
    }
    if (grid->has_margin) {
        tg_note(
            reading,
            "the blank rows or columns at its edges are left out; fill them with 0 to keep them");
    }
    return settle_meaning(reading, grid);
}

throng_status tg_read_csv(tg_reading *reading) {
    csv_text grid = {0};
    TG_TRY(tg_csv_open(&grid.csv, &reading->source, reading->bytes));
    const throng_status status = read_grid(reading, &grid);
    tg_text_free(&grid.csv.text);
    return status;
}
