#include "io/exif.h"

#include "io/readers.h"

enum {
    ORIENTATION_TAG = 0x112,
    ENTRY_SIZE = 12,
    APP1_MARKER = 0xe1,
    SCAN_MARKER = 0xda
};

/* Exif is laid out as a TIFF file: a byte order, and the offset of a counted list of entries. */
int32_t tg_exif_orientation(tg_bytes exif) {
    if (exif.size < 8) {
        return 1;
    }
    const bool big_endian = exif.data[0] == 'M';
    const size_t list = tg_word_at(exif.data + 4, 4, big_endian);
    const size_t count = list <= exif.size - 2 ? tg_word_at(exif.data + list, 2, big_endian) : 0;
    for (size_t index = 0; index < count && list + 2 + (index + 1) * ENTRY_SIZE <= exif.size;
         index++) {
        const uint8_t *entry = exif.data + list + 2 + index * ENTRY_SIZE;
        const uint32_t value = tg_word_at(entry + 8, 2, big_endian);
        if (tg_word_at(entry, 2, big_endian) == ORIENTATION_TAG && value >= 1 && value <= 8) {
            return (int32_t)value;
        }
    }
    return 1;
}

int32_t tg_jpeg_orientation(tg_bytes file) {
    size_t at = 2;
    while (at + 4 <= file.size && file.data[at] == 0xff && file.data[at + 1] != SCAN_MARKER) {
        if (file.data[at + 1] == 0xff) {
            at++; /* padding */
            continue;
        }
        const size_t length = tg_word_at(file.data + at + 2, 2, true);
        if (length < 2 || length > file.size - at - 2) {
            break;
        }
        const tg_bytes segment = {file.data + at + 4, length - 2};
        if (file.data[at + 1] == APP1_MARKER && TG_BEGINS_WITH(segment, "Exif\0\0")) {
            return tg_exif_orientation((tg_bytes){segment.data + 6, segment.size - 6});
        }
        at += 2 + length;
    }
    return 1;
}
