#include "io/spacing.h"

#include "io/no_data.h"

#define METRES_PER_DEGREE 111195.0 /* on a sphere of the Earth's mean radius */
#define RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

static double mean_step(const tg_raster *raster) {
    const tg_no_data marks = {{NAN, raster->has_no_data ? tg_narrow(raster->no_data) : NAN}, true};
    double sum = 0;
    double count = 0;
    for (int32_t index = 1; index < tg_pixel_count(raster); index++) {
        const float before = tg_pixel_at(raster, index - 1).red;
        const float sample = tg_pixel_at(raster, index).red;
        if (index % raster->width > 0 && !tg_is_no_data(&marks, before) &&
            !tg_is_no_data(&marks, sample)) {
            sum += fabsf(sample - before);
            count++;
        }
    }
    return count > 0 ? sum / count : 0;
}

bool tg_looks_like_degrees(const tg_raster *raster, tg_spacing spacing, double west, double south) {
    const double margin = spacing.down;
    const bool fits_globe =
        west >= -180 - margin && west + spacing.across * raster->width <= 360 + margin &&
        south >= -90 - margin && south + spacing.down * raster->height <= 90 + margin;
    /* Half a unit could be either, but as metres it would make a survey of the globe all cliff. */
    const bool is_coarse_survey =
        spacing.down <= 1 && (west != 0 || south != 0) && mean_step(raster) > 20 * spacing.down;
    return fits_globe && (spacing.down < 0.1 || is_coarse_survey);
}

throng_status tg_take_spacing(tg_reading *reading, tg_spacing spacing) {
    if (reading->def->cell_size > 0 || reading->is_paint || spacing.down == 0) {
        return THRONG_OK;
    }
    double size = spacing.down;
    if (spacing.is_in_degrees) {
        size *= METRES_PER_DEGREE / (spacing.height_unit > 0 ? spacing.height_unit : 1);
        tg_note(reading,
                "its cells are given in degrees, and are %.0f m from north to south; --cell-size "
                "changes that",
                spacing.down * METRES_PER_DEGREE);
    } else if (spacing.unit > 0 && spacing.height_unit > 0) {
        size *= spacing.unit / spacing.height_unit;
    } else if (spacing.unit > 0 && spacing.unit != 1) {
        tg_note(reading, "its cells are in feet or another unit than metres, and its heights are "
                         "taken to be so too; if they are not, give --cell-size");
    }
    if (!(size >= 1e-6 && size <= 1e6)) {
        return TG_BAD_FORMAT(&reading->source,
                             "its cell size is not from 1e-6 to 1e6; give --cell-size");
    }
    /* The cosine goes only into a note, so it may differ between machines. */
    const double shape = spacing.across / spacing.down *
                         (spacing.is_in_degrees ? cos(spacing.latitude * RADIANS_PER_DEGREE) : 1);
    if (fabs(shape - 1) > 0.02 && shape >= 0 && shape < 1e6) {
        tg_note(reading,
                "its cells are %.0f%% as wide as they are tall, but are read as squares of that "
                "height; for true slopes, resample it in metres with gdalwarp",
                100 * shape);
    }
    reading->raster.cell_size = size;
    return THRONG_OK;
}
