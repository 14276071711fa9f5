/* SRTM tiles: one degree square, in signed big-endian metres. The name gives the south-west corner,
 * as in N46E010.hgt, and samples on an edge are shared with the next tile. */
#include "io/ascii.h"
#include "io/spacing.h"

#include <string.h>

/* Of the tile's middle, or 0 if the name does not say. */
static double latitude_of(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && name[-1] != '/' && name[-1] != '\\') {
        name--;
    }
    for (; *name != '\0'; name++) {
        const bool is_south = tg_lower_case(*name) == 's';
        if ((is_south || tg_lower_case(*name) == 'n') && tg_is_digit(name[1]) &&
            tg_is_digit(name[2])) {
            return (is_south ? -1 : 1) * (10 * (name[1] - '0') + name[2] - '0') + 0.5;
        }
    }
    return 0;
}

throng_status tg_read_srtm(tg_reading *reading) {
    const size_t count = reading->file_size / 2;
    /* Towards the poles, some sets keep only every other column. */
    const bool is_narrow = count == (size_t)1801 * 3601;
    const size_t height = is_narrow ? 3601 : (size_t)sqrt((double)count);
    const size_t width = is_narrow ? 1801 : height;
    if (height < 2 || 2 * width * height != reading->file_size) {
        TG_TRY(tg_refuse_foreign_format(reading));
        return TG_BAD_FORMAT(
            &reading->source,
            "%.0f bytes make no SRTM tile, which is a square such as 1201x1201; if "
            "it is not cut short, give --size WxH --bits 16 --big-endian --signed",
            (double)reading->file_size);
    }
    tg_raster *raster = &reading->raster;
    *raster = (tg_raster){.channels = 1,
                          .storage = TG_STORAGE_FLOAT,
                          .format = "hgt",
                          .bits = 16,
                          .largest = INT16_MAX,
                          .is_whole = true,
                          .is_signed = true,
                          .has_no_data = true,
                          .no_data = INT16_MIN};
    TG_TRY(tg_take_size(reading, (int64_t)width, (int64_t)height));
    TG_TRY(tg_allocate_pixels(reading));
    for (size_t index = 0; index < count; index++) {
        const int32_t word = (int32_t)tg_word_at(reading->bytes.data + 2 * index, 2, true);
        tg_set_channel(raster, index, word > INT16_MAX ? word - 65536 : word);
    }
    return tg_take_spacing(reading,
                           (tg_spacing){1.0 / (double)(width - 1), 1.0 / (double)(height - 1), true,
                                        .latitude = latitude_of(reading->source.path)});
}
