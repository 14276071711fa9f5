/* Trades a viewer's old cells for its new ones in a player's counts. The counts are planes of bits,
 * one for each binary digit, so a carry ripples through 64 cells at once. A plane runs down each
 * column of words in turn, so that a vector takes several rows. */
#include "fog/fog.h"

#include "base/shorts.h"

/* Bits that are worked on at once. Without vectors, a word does better than one short. */
#if TG_SHORTS == 1
typedef uint64_t piece;
#define piece_none() 0
#define piece_any(bits) ((bits) != 0)
#define piece_and(first, second) ((first) & (second))
#define piece_or(first, second) ((first) | (second))
#define piece_xor(first, second) ((first) ^ (second))
#else
typedef tg_shorts piece;
#define piece_none() shorts_all(0)
#define piece_any shorts_any
#define piece_and shorts_and
#define piece_or shorts_or
#define piece_xor shorts_xor
#endif

enum {
    /* Viewsheds are compared in patches of the map, one word wide and up to this many rows high. */
    PATCH_ROWS = 64,
    /* A strip of a patch goes through all the digits in registers. The last may reach past the
     * patch, where it changes nothing. */
    STRIP_PIECES = 3,
    STRIP_BYTES = STRIP_PIECES * sizeof(piece)
};

_Static_assert(STRIP_BYTES <= TG_COUNT_SLACK * sizeof(uint64_t), "a strip stays within its plane");

typedef struct patch {
    int32_t column, y, height;
} patch;

/* The rows must begin as zeros. */
static inline void copy_patch(tg_viewshed viewshed, patch area, uint64_t *restrict rows) {
    const int32_t top = viewshed.corner.y - area.y;
    const int32_t end = tg_min(top + viewshed.side, area.height);
    const int32_t shift = viewshed.corner.x - area.column * TG_WORD;
    if (viewshed.words == 1 && shift > -TG_WORD && shift < TG_WORD) {
        for (int32_t row = tg_max(top, 0); row < end; row++) {
            rows[row] = viewshed.bits[row - top] << tg_max(shift, 0) >> tg_max(-shift, 0);
        }
        return;
    }
    for (int32_t row = tg_max(top, 0); row < end; row++) {
        rows[row] =
            tg_bits_from(viewshed.bits + (row - top) * viewshed.words, viewshed.words, -shift);
    }
}

typedef struct strip {
    piece pieces[STRIP_PIECES];
} strip;

TG_ALWAYS_INLINE strip load_strip(const uint64_t *rows, size_t offset) {
    strip loaded;
    TG_UNROLL(3)
    for (size_t part = 0; part < STRIP_PIECES; part++) {
        memcpy(&loaded.pieces[part], (const char *)rows + offset + part * sizeof(piece),
               sizeof(piece));
    }
    return loaded;
}

TG_ALWAYS_INLINE void store_strip(uint64_t *rows, size_t offset, strip stored) {
    TG_UNROLL(3)
    for (size_t part = 0; part < STRIP_PIECES; part++) {
        memcpy((char *)rows + offset + part * sizeof(piece), &stored.pieces[part], sizeof(piece));
    }
}

TG_ALWAYS_INLINE strip empty_strip(void) {
    return (strip){{piece_none(), piece_none(), piece_none()}};
}

/* A strip on its way through the digits. */
typedef struct ripple {
    strip falls;   /* where a count that changes goes down */
    strip carries; /* and borrows */
    strip seen;    /* some digit so far is 1 */
} ripple;

TG_ALWAYS_INLINE void carry_through(ripple *sum, uint64_t *digits, size_t offset) {
    strip bits = load_strip(digits, offset);
    TG_UNROLL(3)
    for (int32_t part = 0; part < STRIP_PIECES; part++) {
        const piece passes_on = piece_xor(bits.pieces[part], sum->falls.pieces[part]);
        bits.pieces[part] = piece_xor(bits.pieces[part], sum->carries.pieces[part]);
        sum->seen.pieces[part] = piece_or(sum->seen.pieces[part], bits.pieces[part]);
        sum->carries.pieces[part] = piece_and(sum->carries.pieces[part], passes_on);
    }
    store_strip(digits, offset, bits);
}

/* `digits` are the patch's lowest, and each next is `stride` words on. Returns what is now seen. */
TG_ALWAYS_INLINE strip trade_strip(tg_fog_player *player, uint64_t *digits, size_t stride,
                                   size_t offset, strip before, strip after) {
    ripple sum = {before, after, empty_strip()};
    TG_UNROLL(3)
    for (int32_t part = 0; part < STRIP_PIECES; part++) {
        sum.carries.pieces[part] = piece_xor(before.pieces[part], after.pieces[part]);
    }
    for (int32_t left = player->digits_used; left > 0; left--, digits += stride) {
        carry_through(&sum, digits, offset);
    }
    const piece *carries = sum.carries.pieces;
    if (piece_any(piece_or(piece_or(carries[0], carries[1]), carries[2]))) {
        TG_ASSERT(player->digits_used < player->digit_count);
        memset(player->counts + (size_t)player->digits_used++ * stride, 0, stride * sizeof *digits);
        carry_through(&sum, digits, offset);
    }
    return sum.seen;
}

typedef struct patch_rows {
    _Alignas(TG_ALIGNMENT) uint64_t bits[PATCH_ROWS + TG_COUNT_SLACK];
} patch_rows;

TG_ALWAYS_INLINE size_t bytes_of(patch area) {
    return (size_t)area.height * sizeof(uint64_t);
}

/* It clears by strips, as a memset of so little is slow to start. */
TG_ALWAYS_INLINE void cut_out(tg_viewshed viewshed, patch area, patch_rows *rows) {
    for (size_t offset = 0; offset < bytes_of(area); offset += STRIP_BYTES) {
        store_strip(rows->bits, offset, empty_strip());
    }
    copy_patch(viewshed, area, rows->bits);
}

static void recount_patch(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                          tg_viewshed after, patch area) {
    patch_rows old, fresh, seen;
    cut_out(before, area, &old);
    cut_out(after, area, &fresh);
    uint64_t *digits = tg_count_digits(fog, player, 0, area.column) + area.y;
    const size_t stride = tg_words_per_digit(fog);
    for (size_t offset = 0; offset < bytes_of(area); offset += STRIP_BYTES) {
        store_strip(seen.bits, offset,
                    trade_strip(player, digits, stride, offset, load_strip(old.bits, offset),
                                load_strip(fresh.bits, offset)));
    }
    for (int32_t row = 0; row < area.height; row++) {
        const uint32_t word = (uint32_t)((area.y + row) * fog->row_words + area.column);
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): strips cover it */
        if (player->own[word] != seen.bits[row]) {
            player->own[word] = seen.bits[row];
            player->touched[word / TG_WORD] |= tg_bit((int32_t)(word % TG_WORD));
        }
    }
}

TG_ALWAYS_INLINE void count_patch(const throng_fog *fog, tg_fog_player *player,
                                  tg_viewshed viewshed, patch area) {
    patch_rows fresh;
    cut_out(viewshed, area, &fresh);
    uint64_t *digits = tg_count_digits(fog, player, 0, area.column) + area.y;
    const size_t stride = tg_words_per_digit(fog);
    for (size_t offset = 0; offset < bytes_of(area); offset += STRIP_BYTES) {
        trade_strip(player, digits, stride, offset, empty_strip(), load_strip(fresh.bits, offset));
    }
}

/* Covers both viewsheds, which must be near each other or else one of them empty. No bit of a
 * viewshed is set off the map. */
TG_ALWAYS_INLINE void recount_span(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                                   tg_viewshed after, bool only_adds) {
    const tg_viewshed *one = before.side > 0 ? &before : &after;
    const tg_viewshed *other = after.side > 0 ? &after : &before;
    const int32_t first_x = tg_max(tg_min(one->corner.x, other->corner.x), 0);
    const int32_t first_y =
        tg_max(tg_min(one->corner.y, other->corner.y), 0) / TG_COUNT_ROWS * TG_COUNT_ROWS;
    const int32_t end_x =
        tg_min(tg_max(one->corner.x + one->side, other->corner.x + other->side), fog->width);
    const int32_t end_y =
        tg_min(tg_max(one->corner.y + one->side, other->corner.y + other->side), fog->height);
    for (int32_t column = first_x / TG_WORD; first_x < end_x && column * TG_WORD < end_x;
         column++) {
        for (int32_t y = first_y; y < end_y; y += PATCH_ROWS) {
            const patch area = {column, y, tg_min(end_y - y, PATCH_ROWS)};
            if (only_adds) {
                count_patch(fog, player, after, area);
            } else {
                recount_patch(fog, player, before, after, area);
            }
        }
    }
}

void TG_KERNEL(tg_recount)(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                           tg_viewshed after) {
    const int32_t gap_x = before.corner.x - after.corner.x;
    const int32_t gap_y = before.corner.y - after.corner.y;
    const int32_t side = tg_max(before.side, after.side);
    if (gap_x * gap_x + gap_y * gap_y > side * side) {
        recount_span(fog, player, before, (tg_viewshed){0}, false);
        before = (tg_viewshed){0};
    }
    recount_span(fog, player, before, after, false);
}

void TG_KERNEL(tg_count)(const throng_fog *fog, tg_fog_player *player, tg_viewshed viewshed) {
    recount_span(fog, player, (tg_viewshed){0}, viewshed, true);
}

void TG_KERNEL(tg_find_own)(const throng_fog *fog, tg_fog_player *player) {
    for (int32_t column = 0; player->digits_used > 0 && column < fog->row_words; column++) {
        for (int32_t y = 0; y < fog->height; y += TG_COUNT_ROWS) {
            uint64_t seen[TG_COUNT_ROWS] = {0};
            for (int32_t digit = 0; digit < player->digits_used; digit++) {
                const uint64_t *digits = tg_count_digits(fog, player, digit, column) + y;
                for (int32_t row = 0; row < TG_COUNT_ROWS; row++) {
                    seen[row] |= digits[row];
                }
            }
            for (int32_t row = 0; row < tg_min(TG_COUNT_ROWS, fog->height - y); row++) {
                player->own[(y + row) * fog->row_words + column] = seen[row];
            }
        }
    }
}
