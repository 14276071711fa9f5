/* The tag by which a camera or an editor asks for a picture to be shown turned. */
#ifndef TG_EXIF_H
#define TG_EXIF_H

#include "io/file.h"

/* Both give TIFF's orientation, from 1 to 8. It is 1, for as stored, if there is no sound tag. */
int32_t tg_exif_orientation(tg_bytes exif);
int32_t tg_jpeg_orientation(tg_bytes file);

#endif
