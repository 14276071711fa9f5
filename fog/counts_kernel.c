/* Trades a viewer's old cells for its new ones in a player's counts. The counts are planes of bits,
 * one for each binary digit, so a carry ripples through 64 cells at once. A plane runs down each
 * column of words in turn, which lets the compiler take several rows in a vector. */
#include "fog/fog.h"

#include "base/lanes.h"

/* Viewsheds are compared in patches of the map, one word wide and up to this many rows high. */
enum {
    PATCH_ROWS = 64
};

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

/* Some rows on their way through the digits. */
typedef struct ripple {
    uint64_t falls[PATCH_ROWS];   /* where a count that changes goes down */
    uint64_t carries[PATCH_ROWS]; /* and borrows */
    uint64_t seen[PATCH_ROWS];    /* some digit so far is 1 */
} ripple;

static inline void carry_through(ripple *restrict sum, uint64_t *restrict digits, int32_t height) {
    for (int32_t row = 0; row < height; row++) {
        const uint64_t before = digits[row];
        digits[row] = before ^ sum->carries[row];
        sum->seen[row] |= digits[row];
        sum->carries[row] &= before ^ sum->falls[row];
    }
}

static inline bool has_carry(const ripple *sum, int32_t height) {
    uint64_t carries = 0;
    for (int32_t row = 0; row < height; row++) {
        carries |= sum->carries[row];
    }
    return carries != 0;
}

static void recount_patch(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                          tg_viewshed after, patch area) {
    const int32_t padded = tg_round_to_count_rows(area.height);
    ripple sum;
    const size_t bytes = (size_t)padded * sizeof(uint64_t);
    memset(sum.falls, 0, bytes);
    memset(sum.carries, 0, bytes);
    memset(sum.seen, 0, bytes);
    copy_patch(before, area, sum.falls);
    copy_patch(after, area, sum.carries);
    for (int32_t row = 0; row < padded; row++) {
        sum.carries[row] ^= sum.falls[row];
    }
    int32_t digit = 0;
    for (; digit < player->digits_used || has_carry(&sum, padded); digit++) {
        TG_ASSERT(digit < player->digit_count);
        carry_through(&sum, tg_count_digits(fog, player, digit, area.column) + area.y, padded);
    }
    player->digits_used = digit;
    for (int32_t row = 0; row < area.height; row++) {
        const uint32_t word = (uint32_t)((area.y + row) * fog->row_words + area.column);
        if (player->own[word] != sum.seen[row]) {
            player->own[word] = sum.seen[row];
            player->touched[word / TG_WORD] |= tg_bit((int32_t)(word % TG_WORD));
        }
    }
}

/* Covers both viewsheds, which must be near each other or else one of them empty. No bit of a
 * viewshed is set off the map. */
static void recount_span(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                         tg_viewshed after) {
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
            recount_patch(fog, player, before, after,
                          (patch){column, y, tg_min(end_y - y, PATCH_ROWS)});
        }
    }
}

void TG_KERNEL(tg_recount)(const throng_fog *fog, tg_fog_player *player, tg_viewshed before,
                           tg_viewshed after) {
    const int32_t gap_x = before.corner.x - after.corner.x;
    const int32_t gap_y = before.corner.y - after.corner.y;
    const int32_t side = tg_max(before.side, after.side);
    if (gap_x * gap_x + gap_y * gap_y > side * side) {
        recount_span(fog, player, before, (tg_viewshed){0});
        before = (tg_viewshed){0};
    }
    recount_span(fog, player, before, after);
}
