/* A TIFF file that libtiff has open. */
#ifndef TG_TIFF_FILE_H
#define TG_TIFF_FILE_H

#include "io/decoder.h"
#include "io/readers.h"

#ifdef TG_WITH_TIFF

#include <tiffio.h>

#define TG_LARGEST_TIFF_BLOCK (1 << 30)

#define TG_TIFF_FUNCTIONS(X)                                                                       \
    X(TIFFOpenOptions *, TIFFOpenOptionsAlloc, (void))                                             \
    X(void, TIFFOpenOptionsFree, (TIFFOpenOptions *))                                              \
    X(void, TIFFOpenOptionsSetMaxSingleMemAlloc, (TIFFOpenOptions *, tmsize_t))                    \
    X(void, TIFFOpenOptionsSetErrorHandlerExtR, (TIFFOpenOptions *, TIFFErrorHandlerExtR, void *)) \
    X(void, TIFFOpenOptionsSetWarningHandlerExtR,                                                  \
      (TIFFOpenOptions *, TIFFErrorHandlerExtR, void *))                                           \
    X(TIFF *, TIFFClientOpenExt,                                                                   \
      (const char *, const char *, thandle_t, TIFFReadWriteProc, TIFFReadWriteProc, TIFFSeekProc,  \
       TIFFCloseProc, TIFFSizeProc, TIFFMapFileProc, TIFFUnmapFileProc, TIFFOpenOptions *))        \
    X(void, TIFFClose, (TIFF *))                                                                   \
    X(int, TIFFGetField, (TIFF *, uint32_t, ...))                                                  \
    X(int, TIFFGetFieldDefaulted, (TIFF *, uint32_t, ...))                                         \
    X(const TIFFField *, TIFFFindField, (TIFF *, uint32_t, TIFFDataType))                          \
    X(int, TIFFFieldPassCount, (const TIFFField *))                                                \
    X(int, TIFFFieldReadCount, (const TIFFField *))                                                \
    X(int, TIFFReadDirectory, (TIFF *))                                                            \
    X(int, TIFFIsTiled, (TIFF *))                                                                  \
    X(uint64_t, TIFFGetStrileByteCount, (TIFF *, uint32_t))                                        \
    X(tmsize_t, TIFFReadEncodedStrip, (TIFF *, uint32_t, void *, tmsize_t))                        \
    X(tmsize_t, TIFFReadEncodedTile, (TIFF *, uint32_t, void *, tmsize_t))                         \
    X(int, TIFFReadRGBAImageOriented, (TIFF *, uint32_t, uint32_t, uint32_t *, int, int))

typedef struct tg_tiff_file {
    TG_TIFF_FUNCTIONS(TG_DECLARE_IMPORT)
    TIFF *tiff;
    tg_reading *reading;
    uint64_t position;
    char problem[200]; /* libtiff's latest */
} tg_tiff_file;

/* A tag of 16 bits, or the format's default for it. */
uint16_t tg_tiff_short(const tg_tiff_file *file, uint32_t tag);
throng_status tg_refuse_tiff(const tg_tiff_file *file);

/* Describes the current image's samples to the raster, and then reads them. */
throng_status tg_describe_tiff_pixels(const tg_tiff_file *file, tg_raster *raster);
throng_status tg_read_tiff_pixels(const tg_tiff_file *file, const tg_raster *raster);

#endif

#endif
