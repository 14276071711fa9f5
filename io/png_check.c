/* stb_image skips a PNG's checksums, and would decode a damaged file into false ground. */
#include "io/exif.h"
#include "io/png.h"
#include "io/readers.h"
#include "io/stb.h"

#include <stdlib.h>
#include <string.h>

enum {
    SIGNATURE_SIZE = 8,
    WRAPPING_SIZE = 12 /* a chunk's length, name and checksum */
};

static uint32_t adler32(const uint8_t *data, size_t size) {
    enum {
        MODULUS = 65521,
        LONGEST_RUN = 5552 /* whose sums fit in 32 bits */
    };
    uint32_t low = 1;
    uint32_t high = 0;
    for (size_t at = 0; at < size; low %= MODULUS, high %= MODULUS) {
        for (const size_t end = size - at > LONGEST_RUN ? at + LONGEST_RUN : size; at < end; at++) {
            low += data[at];
            high += low;
        }
    }
    return high << 16 | low;
}

/* The stream ends with its checksum, though some writers add padding after that. */
static bool ends_with_checksum(tg_bytes stream, uint32_t checksum) {
    for (size_t back = 4; back <= stream.size && back < 1024; back++) {
        if (tg_word_at(stream.data + stream.size - back, 4, true) == checksum) {
            return true;
        }
    }
    return false;
}

throng_status tg_png_check_pixels(const tg_source *source, tg_bytes stream, size_t most_bytes) {
    tg_bytes rows = {malloc(most_bytes), most_bytes};
    if (rows.data == NULL) {
        return TG_NO_MEMORY(source);
    }
    const bool sound =
        tg_stb_expand(stream, &rows) && ends_with_checksum(stream, adler32(rows.data, rows.size));
    free(rows.data);
    return sound ? THRONG_OK
                 : TG_BAD_FORMAT(
                       source,
                       "cannot read this png: it is damaged, for the checksum of its pixels fails");
}

static throng_status walk_chunks(const tg_source *source, tg_bytes file, tg_png_facts *facts) {
    tg_crc_table table;
    tg_make_crc_table(&table);
    for (size_t at = SIGNATURE_SIZE; at + WRAPPING_SIZE <= file.size;) {
        const uint8_t *name = file.data + at + 4;
        const tg_bytes data = {file.data + at + 8, tg_word_at(file.data + at, 4, true)};
        if (data.size > file.size - at - WRAPPING_SIZE) {
            break;
        }
        if (~tg_extend_crc(&table, UINT32_MAX, name, 4 + data.size) !=
            tg_word_at(data.data + data.size, 4, true)) {
            return TG_BAD_FORMAT(source,
                                 "cannot read this png: it is damaged, for the checksum of the "
                                 "chunk at byte %d fails",
                                 (int)at);
        }
        if (memcmp(name, "IEND", 4) == 0) {
            return THRONG_OK;
        }
        if (memcmp(name, "IDAT", 4) == 0) {
            memcpy(facts->stream.data + facts->stream.size, data.data, data.size);
            facts->stream.size += data.size;
        }
        facts->has_transparent_colour |= memcmp(name, "tRNS", 4) == 0;
        facts->is_apple |= memcmp(name, "CgBI", 4) == 0;
        facts->orientation =
            memcmp(name, "eXIf", 4) == 0 ? tg_exif_orientation(data) : facts->orientation;
        at += WRAPPING_SIZE + data.size;
    }
    return TG_BAD_FORMAT(source, "cannot read this png: the file is cut short");
}

throng_status tg_png_check_chunks(const tg_source *source, tg_bytes file, tg_png_facts *facts) {
    *facts = (tg_png_facts){.stream.data = malloc(file.size), .orientation = 1};
    return facts->stream.data != NULL ? walk_chunks(source, file, facts) : TG_NO_MEMORY(source);
}
