/* Reading maps, meshes and scenarios, and writing heights and costs. These calls are for tools and
 * loading screens: they allocate with malloc. Images go through stb_image, libtiff and tinyexr,
 * which are for trusted files. Paths are UTF-8, on Windows too, and nothing follows the locale. */
#ifndef THRONG_IO_H
#define THRONG_IO_H

#include "throng/grid.h"
#include "throng/mesh.h"

THRONG_BEGIN_DECLARATIONS

/* On failure, the file, line and cause. Any `message` argument may be NULL. */
typedef struct throng_message {
    char text[512];
} throng_message;

typedef enum throng_encoding {
    THRONG_ENCODING_AUTO,        /* grey, but an image in colour is refused */
    THRONG_ENCODING_GREY,        /* grey, or the brightness of a colour */
    THRONG_ENCODING_TERRAIN_RGB, /* metres = (65536 R + 256 G + B) / 10 − 10000 */
    THRONG_ENCODING_TERRARIUM,   /* metres = 256 R + G + B / 256 − 32768 */
    THRONG_ENCODING_PACKED24     /* one 24-bit sample, with R the highest byte */
} throng_encoding;

typedef enum throng_byte_order {
    THRONG_BYTE_ORDER_AUTO, /* little-endian, but a file that looks big-endian is refused */
    THRONG_BYTE_ORDER_LITTLE,
    THRONG_BYTE_ORDER_BIG
} throng_byte_order;

typedef enum throng_sign {
    THRONG_SIGN_AUTO, /* as the format has it, but a raw file that looks signed is refused */
    THRONG_SIGN_UNSIGNED,
    THRONG_SIGN_SIGNED /* two's complement, in samples of 8 or 16 bits */
} throng_sign;

/* A mask is a file that tells walls from floor, and has no heights of its own. */
typedef enum throng_walls {
    /* With no height range, encoding, sign or no-data value, these are masks: an image of up to 8
     * bits that is black and white, or one colour on a transparent ground; and a CSV of tiles. */
    THRONG_WALLS_AUTO,
    THRONG_WALLS_BLACK,  /* only what is white or transparent is open */
    THRONG_WALLS_WHITE,  /* only what is black or transparent is open */
    THRONG_WALLS_OPAQUE, /* only what is transparent is open; in a CSV, only what is empty */
    THRONG_WALLS_NONE,   /* the file holds heights */
    THRONG_WALLS_LISTED  /* the samples in `wall_values` */
} throng_walls;

/* Without a height range, one is chosen that makes the map mostly walkable and keeps its cliffs.
 * For a file that holds real heights, the cell size is chosen instead, unless the file gives one.
 */
typedef struct throng_map_def {
    throng_encoding encoding;
    bool has_height_range;
    float height_low, height_high; /* of sample 0, and of the format's largest sample */
    float cell_size;               /* 0 for the file's own, for that choice, or else for 1 */
    /* For raw files; 0 works them out for a square. Samples of 32 bits are floats, 1 being the
     * largest sample; without a height range they are heights as they stand. */
    int32_t raw_width, raw_height, raw_bits;
    throng_byte_order byte_order;
    const char *paint_path; /* an optional 8-bit grey image of the same size */
    throng_walls walls;
    /* For THRONG_WALLS_LISTED: numbers, ranges and, for a CSV, words, as in "1,4..9,rock". */
    const char *wall_values;
    throng_sign sign; /* without a height range, signed samples are heights as they stand */
    /* The sample that marks a cell with no data, besides any that the file names. With neither,
     * the usual ones count, such as -9999. */
    bool has_no_data;
    double no_data;
} throng_map_def;

typedef struct throng_map {
    int32_t width, height;
    float *heights; /* NULL for a Moving AI map, which is flat; all 0 for a mask */
    uint8_t *paint; /* or NULL; THRONG_PAINT_BLOCKED on walls, and where there is no data */
    /* The settings used. */
    const char *format; /* static text, such as "png" */
    int32_t bits;       /* per sample */
    float height_low, height_high, height_step, cell_size;
    throng_walls walls;    /* how a mask was read, or else THRONG_WALLS_NONE */
    int32_t no_data_count; /* such cells take the heights beside them */
    /* What the reader assumed or left out, to show to whoever chose the file. Each note ends with a
     * newline, and most files have none. */
    char notes[1024];
} throng_map;

throng_map_def throng_map_default_def(void);
/* Reads PNG, JPEG, BMP, TGA, Netpbm, TIFF, EXR, ESRI .asc, SRTM .hgt, CSV, raw or Moving AI .map.
 * `def` may be NULL for the defaults. A build without TIFF or EXR gives THRONG_UNSUPPORTED. */
throng_status throng_map_read(const char *path, const throng_map_def *def, throng_map *map,
                              throng_message *message);
void throng_map_free(throng_map *map);
/* A default definition that points into the map. */
throng_grid_def throng_map_grid_def(const throng_map *map);

/* Reads a Wavefront OBJ file's faces, and cuts them into triangles with no paint. */
throng_status throng_mesh_read(const char *path, throng_mesh *mesh, throng_message *message);
void throng_mesh_free(throng_mesh *mesh);

typedef struct throng_scenario_row {
    throng_vec2 start, goal; /* as written: for a grid, whole numbers that name cells */
    double length;
    double map_width, map_height;
    int32_t line;
} throng_scenario_row;

typedef struct throng_scenario {
    throng_scenario_row *rows;
    int32_t count;
} throng_scenario;

/* Reads a Moving AI .scen file. */
throng_status throng_scenario_read(const char *path, throng_scenario *scenario,
                                   throng_message *message);
void throng_scenario_free(throng_scenario *scenario);

/* Writers replace a file only once the new one is whole. */

/* Writes a map's heights as 16-bit samples from its height_low to its height_high, and clamps
 * any beyond; so set those two first if the heights are real ones. The path's ending picks the
 * format: .png, .pgm, or little-endian .raw or .r16. */
throng_status throng_map_write(const char *path, const throng_map *map, throng_message *message);

/* Writes a NumPy .npy array of float32, with shape (height, width). */
throng_status throng_npy_write(const char *path, const float *values, int32_t width, int32_t height,
                               throng_message *message);

THRONG_END_DECLARATIONS

#endif
