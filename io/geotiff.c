#include "io/geotiff.h"

#include "io/spacing.h"
#include "io/text.h"

#include <string.h>

enum {
    MODEL_TYPE_KEY = 1024,
    GEOGRAPHIC_SYSTEM_KEY = 2048,
    ANGULAR_UNIT_KEY = 2054,
    PROJECTED_SYSTEM_KEY = 3072,
    LINEAR_UNIT_KEY = 3076,
    LINEAR_UNIT_SIZE_KEY = 3077,
    VERTICAL_SYSTEM_KEY = 4096,
    VERTICAL_UNIT_KEY = 4099,
    PROJECTED_MODEL = 1,
    GEOGRAPHIC_MODEL = 2
};

/* After a header, each key is four numbers: its name, the tag that holds its value, a count, and
 * the value or its place in that tag. A key that is missing gives 0. */
static double key_value(const tg_geotiff_tags *tags, uint16_t key) {
    for (uint32_t at = 4; at + 4 <= tags->key_count; at += 4) {
        const uint16_t *entry = &tags->keys[at];
        if (entry[0] == key && entry[1] == 0) {
            return entry[3];
        }
        if (entry[0] == key && entry[1] == TG_KEY_NUMBERS_TAG &&
            entry[3] < tags->key_number_count) {
            return tags->key_numbers[entry[3]];
        }
    }
    return 0;
}

/* These take EPSG's codes. */
static double metres_in(double unit) {
    return unit == 9001   ? 1
           : unit == 9002 ? 0.3048
           : unit == 9003 ? 1200.0 / 3937
           : unit == 9036 ? 1000
                          : 0;
}

static double degrees_in(double unit) {
    return unit == 9101   ? 57.29577951308232
           : unit == 9103 ? 1.0 / 60
           : unit == 9104 ? 1.0 / 3600
           : unit == 9105 ? 0.9
                          : 1;
}

/* The text of the first band's item with this role, as in <Item sample="0" role="scale">2</Item>.
 */
static const char *item_of(const tg_geotiff_tags *tags, const char *role, char text[64]) {
    char ending[64];
    (void)snprintf(ending, sizeof ending, "sample=\"0\" role=\"%s\">", role);
    const char *found = strstr(tags->metadata, ending);
    const char *value = found != NULL ? found + strlen(ending) : "";
    (void)snprintf(text, 64, "%.*s", (int)strcspn(value, "<"), value);
    return text;
}

/* Newer files give only the name of their system, as in "NAD83 / Ohio North (ftUS) + NAVD88
 * height". EPSG's names show any unit but the metre. */
static double metres_in_name(const char *name, size_t length) {
    const char *feet = strstr(name, "(ft");
    return feet == NULL || feet >= name + length ? 1
           : feet[3] == 'U'                      ? metres_in(9003)
                                                 : metres_in(9002);
}

static double ground_unit_of(const tg_geotiff_tags *tags) {
    const double unit = key_value(tags, LINEAR_UNIT_KEY);
    if (unit == 0 && key_value(tags, PROJECTED_SYSTEM_KEY) != 0 && tags->names[0] != '\0') {
        return metres_in_name(tags->names, strcspn(tags->names, "+"));
    }
    return metres_in(unit) > 0 ? metres_in(unit) : key_value(tags, LINEAR_UNIT_SIZE_KEY);
}

static double height_unit_of(const tg_geotiff_tags *tags) {
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"m", 1},         {"metre", 1},
                 {"meter", 1},     {"metres", 1},
                 {"meters", 1},    {"cm", 0.01},
                 {"ft", 0.3048},   {"foot", 0.3048},
                 {"feet", 0.3048}, {"us survey foot", 1200.0 / 3937}};
    char name[64];
    (void)item_of(tags, "unittype", name);
    for (size_t index = 0; index < sizeof units / sizeof units[0]; index++) {
        if (tg_word_is(name, units[index].name)) {
            return units[index].metres;
        }
    }
    const double unit = key_value(tags, VERTICAL_UNIT_KEY);
    const char *system = strchr(tags->names, '+');
    return unit == 0 && key_value(tags, VERTICAL_SYSTEM_KEY) != 0 && system != NULL
               ? metres_in_name(system, strlen(system))
               : metres_in(unit);
}

void tg_take_geotiff_samples(const tg_geotiff_tags *tags, tg_raster *raster) {
    raster->has_no_data = tg_parse_sample(tags->no_data, &raster->no_data);
    char text[64];
    double scale = 0;
    double offset = 0;
    const bool has_scale = tg_parse_number(item_of(tags, "scale", text), &scale) && scale != 0;
    const bool has_offset = tg_parse_number(item_of(tags, "offset", text), &offset);
    /* A survey's integers are heights as they stand, unlike a picture's. */
    if (has_scale || has_offset || tags->pixel_scale_count >= 2 ||
        tags->transformation_count >= 8) {
        raster->scale = has_scale ? scale : 1;
        raster->offset = has_offset ? offset : 0;
    }
}

throng_status tg_take_geotiff_spacing(const tg_geotiff_tags *tags, tg_reading *reading) {
    tg_spacing spacing = {.unit = ground_unit_of(tags), .height_unit = height_unit_of(tags)};
    double west = 0;
    double middle = 0; /* from north to south */
    const double half_height = reading->raster.height / 2.0;
    if (tags->pixel_scale_count >= 2) {
        const double *tie = tags->tie_point_count >= 6 ? tags->tie_points : (const double[6]){0};
        spacing.across = fabs(tags->pixel_scale[0]);
        spacing.down = fabs(tags->pixel_scale[1]);
        west = tie[3] - tie[0] * tags->pixel_scale[0];
        middle = tie[4] - (half_height - tie[1]) * tags->pixel_scale[1];
    } else if (tags->transformation_count >= 8) {
        const double *matrix = tags->transformation;
        spacing.across = sqrt(matrix[0] * matrix[0] + matrix[4] * matrix[4]);
        spacing.down = sqrt(matrix[1] * matrix[1] + matrix[5] * matrix[5]);
        west = matrix[3];
        middle = matrix[7] + half_height * matrix[5];
    }
    const double model = key_value(tags, MODEL_TYPE_KEY);
    const double projection = key_value(tags, PROJECTED_SYSTEM_KEY);
    const bool is_projected = model == PROJECTED_MODEL ||
                              (model != GEOGRAPHIC_MODEL && (projection != 0 || spacing.unit > 0));
    spacing.is_in_degrees =
        !is_projected &&
        (model == GEOGRAPHIC_MODEL || key_value(tags, GEOGRAPHIC_SYSTEM_KEY) != 0 ||
         tg_looks_like_degrees(&reading->raster, spacing, west,
                               middle - half_height * spacing.down));
    if (spacing.is_in_degrees) {
        const double unit = degrees_in(key_value(tags, ANGULAR_UNIT_KEY));
        spacing.across *= unit;
        spacing.down *= unit;
        spacing.latitude = middle * unit;
    }
    if (projection == 3857 && fabs(middle) > 1e6 && reading->def->cell_size == 0) {
        tg_note(reading,
                "its cell size is in Web Mercator's metres, and is only about %.0f%% of that on "
                "the ground; --cell-size corrects it",
                100 / cosh(middle / 6378137));
    }
    return tg_take_spacing(reading, spacing);
}
