/* The samples of a TIFF image, in strips or tiles, of any depth. */
#include "io/tiff_file.h"

#ifdef TG_WITH_TIFF

#include <stdlib.h>
#include <string.h>

/* libtiff can make 8-bit colour of palettes and other colour spaces. A list of walls means a
 * palette's indices, as in a map of land cover. */
static bool needs_converting(const tg_tiff_file *file) {
    const uint16_t colours = tg_tiff_short(file, TIFFTAG_PHOTOMETRIC);
    const bool wants_indices =
        colours == PHOTOMETRIC_PALETTE && file->reading->def->walls == THRONG_WALLS_LISTED;
    return colours > PHOTOMETRIC_RGB && colours != PHOTOMETRIC_MASK && !wants_indices;
}

/* Which of a pixel's samples is its alpha, or 0. */
static int32_t alpha_sample(const tg_tiff_file *file) {
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    (void)file->TIFFGetField(file->tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    for (int32_t index = 0; index < count; index++) {
        if (kinds[index] == EXTRASAMPLE_ASSOCALPHA || kinds[index] == EXTRASAMPLE_UNASSALPHA) {
            return tg_tiff_short(file, TIFFTAG_SAMPLESPERPIXEL) - count + index;
        }
    }
    return 0;
}

throng_status tg_describe_tiff_pixels(const tg_tiff_file *file, tg_raster *raster) {
    const int32_t samples = tg_tiff_short(file, TIFFTAG_SAMPLESPERPIXEL);
    const bool converts = needs_converting(file);
    const int32_t bits = converts ? 8 : tg_tiff_short(file, TIFFTAG_BITSPERSAMPLE);
    const uint16_t format =
        converts ? SAMPLEFORMAT_UINT : tg_tiff_short(file, TIFFTAG_SAMPLEFORMAT);
    const bool is_float = format == SAMPLEFORMAT_IEEEFP;
    const bool is_wide = bits == 16 || bits == 32 || bits == 64;
    if (format > SAMPLEFORMAT_VOID || bits == 0 || (!is_wide && (is_float || bits > 16))) {
        return TG_BAD_FORMAT(&file->reading->source,
                             "this TIFF's samples are complex or of an unusual depth, and are not "
                             "read; convert it with `gdal_translate -ot Float32 FILE map.tif`");
    }
    const int32_t colours =
        samples >= 3 && tg_tiff_short(file, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_RGB ? 3 : 1;
    raster->channels = converts ? 4 : colours + (alpha_sample(file) >= colours);
    raster->bits = bits;
    raster->is_whole = !is_float;
    raster->is_signed = is_float || format == SAMPLEFORMAT_INT;
    raster->is_picture = !raster->is_signed;
    raster->is_lossy = tg_tiff_short(file, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG;
    raster->storage = raster->is_signed || bits > 16 ? TG_STORAGE_FLOAT
                      : bits > 8                     ? TG_STORAGE_SHORT
                                                     : TG_STORAGE_BYTE;
    raster->largest = is_float ? 1 : (float)(ldexp(1, bits - raster->is_signed) - 1);
    if (!converts && raster->channels < samples) {
        tg_note(file->reading,
                "of its %d bands, only the first %s read; `gdal_translate -b N` picks another",
                (int)samples, colours == 3 ? "three are" : "is");
    }
    if (converts && alpha_sample(file) > 0) {
        tg_note(file->reading, "its alpha may be lost, since it is neither grey nor RGB");
    }
    return THRONG_OK;
}

static double half_float(uint32_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = bits & 1023;
    const double size = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 != 0 ? -size : size;
}

/* libtiff leaves whole bytes in the machine's order, which is low byte first. Other depths are
 * packed from the high bit. */
static double sample_at(const tg_raster *raster, const uint8_t *row, size_t place) {
    const size_t bits = (size_t)raster->bits;
    uint64_t word = 0;
    if (bits % 8 == 0) {
        memcpy(&word, row + place * (bits / 8), bits / 8);
    }
    for (size_t bit = place * bits; bits % 8 != 0 && bit < (place + 1) * bits; bit++) {
        word = word << 1 | (uint64_t)(row[bit / 8] >> (7 - bit % 8) & 1);
    }
    if (raster->is_whole) {
        const uint64_t top = UINT64_C(1) << (bits - 1);
        return raster->is_signed && word >= top ? -(double)(2 * top - word) : (double)word;
    }
    float single = 0;
    double wide = 0;
    memcpy(&single, &word, sizeof single);
    memcpy(&wide, &word, sizeof wide);
    return bits == 16 ? half_float((uint32_t)word) : bits == 32 ? single : wide;
}

/* How the image is cut into blocks, which are strips or tiles. */
typedef struct layout {
    bool is_tiled;
    bool is_planar;   /* each block holds one of the pixels' samples */
    bool is_inverted; /* 0 is white */
    uint32_t width, height;
    size_t stride; /* samples per pixel of a block */
    size_t row_size;
    int32_t sources[4]; /* the sample for each of the raster's channels */
    uint8_t *block;
} layout;

/* With no block, the cells have no data: GDAL may leave such blocks out. */
static void copy_block(const tg_raster *raster, const layout *cut, const uint8_t *block,
                       throng_cell corner, int32_t channel) {
    const size_t offset = cut->is_planar ? 0 : (size_t)cut->sources[channel];
    const bool inverts = cut->is_inverted && channel == 0;
    const bool can_mark = raster->storage == TG_STORAGE_FLOAT ||
                          (raster->no_data >= 0 && raster->no_data <= raster->largest);
    const double absent = raster->has_no_data && can_mark ? raster->no_data : 0;
    for (uint32_t y = 0; y < cut->height && y < (uint32_t)(raster->height - corner.y); y++) {
        const size_t first = ((size_t)corner.y + y) * (size_t)raster->width + (size_t)corner.x;
        for (uint32_t x = 0; x < cut->width && x < (uint32_t)(raster->width - corner.x); x++) {
            const double sample = block != NULL ? sample_at(raster, block + y * cut->row_size,
                                                            x * cut->stride + offset)
                                                : absent;
            tg_set_channel(raster, (first + x) * (size_t)raster->channels + (size_t)channel,
                           inverts ? raster->largest - sample : sample);
        }
    }
}

static throng_status read_blocks(const tg_tiff_file *file, const tg_raster *raster,
                                 const layout *cut) {
    const uint32_t across = ((uint32_t)raster->width - 1) / cut->width + 1;
    const uint32_t count = across * (((uint32_t)raster->height - 1) / cut->height + 1);
    for (uint32_t index = 0; index < count; index++) {
        const throng_cell corner = {(int32_t)(index % across * cut->width),
                                    (int32_t)(index / across * cut->height)};
        const uint32_t rest = (uint32_t)(raster->height - corner.y);
        const tmsize_t size =
            (tmsize_t)(cut->row_size * (cut->is_tiled || cut->height < rest ? cut->height : rest));
        for (int32_t channel = 0; channel < raster->channels; channel++) {
            const uint32_t number =
                index + (cut->is_planar ? (uint32_t)cut->sources[channel] * count : 0);
            const bool is_absent = file->TIFFGetStrileByteCount(file->tiff, number) == 0;
            const bool is_fresh = !is_absent && (channel == 0 || cut->is_planar);
            if (file->problem[0] != '\0' ||
                (is_fresh &&
                 (cut->is_tiled ? file->TIFFReadEncodedTile : file->TIFFReadEncodedStrip)(
                     file->tiff, number, cut->block, size) != size)) {
                return tg_refuse_tiff(file);
            }
            copy_block(raster, cut, is_absent ? NULL : cut->block, corner, channel);
        }
    }
    return THRONG_OK;
}

static layout layout_of(const tg_tiff_file *file, const tg_raster *raster) {
    layout cut = {.is_tiled = file->TIFFIsTiled(file->tiff) != 0,
                  .is_planar = tg_tiff_short(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE,
                  .is_inverted =
                      tg_tiff_short(file, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE &&
                      !raster->is_signed,
                  .width = (uint32_t)raster->width,
                  .sources = {0, 1, 2}};
    if (cut.is_tiled) {
        (void)file->TIFFGetField(file->tiff, TIFFTAG_TILEWIDTH, &cut.width);
        (void)file->TIFFGetField(file->tiff, TIFFTAG_TILELENGTH, &cut.height);
    } else {
        (void)file->TIFFGetFieldDefaulted(file->tiff, TIFFTAG_ROWSPERSTRIP, &cut.height);
        cut.height = cut.height < (uint32_t)raster->height ? cut.height : (uint32_t)raster->height;
    }
    if (tg_has_alpha(raster)) {
        cut.sources[raster->channels - 1] = alpha_sample(file);
    }
    cut.stride = cut.is_planar ? 1 : tg_tiff_short(file, TIFFTAG_SAMPLESPERPIXEL);
    return cut;
}

throng_status tg_read_tiff_pixels(const tg_tiff_file *file, const tg_raster *raster) {
    if (needs_converting(file)) {
        /* Asking for the file's own orientation leaves the rows as they are stored. */
        const int orientation = tg_tiff_short(file, TIFFTAG_ORIENTATION);
        return file->TIFFReadRGBAImageOriented(file->tiff, (uint32_t)raster->width,
                                               (uint32_t)raster->height, raster->pixels,
                                               orientation, 1) != 0
                   ? THRONG_OK
                   : tg_refuse_tiff(file);
    }
    layout cut = layout_of(file, raster);
    const double row_size = ceil((double)cut.width * (double)cut.stride * raster->bits / 8);
    if (row_size * cut.height == 0 || row_size * cut.height > TG_LARGEST_TIFF_BLOCK) {
        return TG_BAD_FORMAT(&file->reading->source,
                             "cannot read this tiff: its tiles or strips are empty, or over 1 GiB");
    }
    cut.row_size = (size_t)row_size;
    cut.block = calloc(cut.row_size, cut.height);
    const throng_status status =
        cut.block != NULL ? read_blocks(file, raster, &cut) : TG_NO_MEMORY(&file->reading->source);
    free(cut.block);
    return status;
}

#endif
