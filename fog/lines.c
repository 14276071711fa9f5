/* True line of sight, by casting shadows outwards through each quarter of a viewshed. A cell is lit
 * if the line between its centre and the viewer's enters no cell that is not clear. The line may
 * graze a corner, but not pass between two such cells that meet at one. */
#include "fog/canvas.h"

#include "base/transpose.h"

/* The quarter above or below the viewer: cells are so many rows `out`, and so far `across`. */
typedef struct quarter {
    const uint64_t *clear; /* these two point to the viewer's row */
    uint64_t *lit;
    int32_t middle, words;
    ptrdiff_t step; /* from one row to the next one out */
} quarter;

TG_ALWAYS_INLINE bool is_clear(quarter view, int32_t out, int32_t across) {
    const uint32_t x = (uint32_t)(view.middle + across);
    return tg_has_bit(view.clear[out * view.step + (ptrdiff_t)(x / TG_WORD)],
                      (int32_t)(x % TG_WORD));
}

/* For the cell on the diagonal to one side, which is −1 or 1. */
TG_ALWAYS_INLINE bool is_pinched(quarter view, int32_t out, int32_t side) {
    return !is_clear(view, out - 1, side * out) && !is_clear(view, out, side * (out - 1));
}

/* Columns, ends included. */
typedef struct stretch {
    int32_t first, last;
} stretch;

TG_ALWAYS_INLINE int32_t word_of(quarter view, int32_t across) {
    return view.words == 1 ? 0 : (view.middle + across) / TG_WORD;
}

TG_ALWAYS_INLINE uint64_t bits_of(quarter view, stretch cells, int32_t word) {
    return tg_bits_between(view.middle + cells.first, view.middle + cells.last, word);
}

/* The cells of a row whose centres are in a wedge. No slope is as steep as 2, so adding that makes
 * the divisions round the right way. */
static inline stretch centres_within(tg_wedge wedge, int32_t out) {
    return (stretch){2 * out - (2 * wedge.left_out - wedge.left_across) * out / wedge.left_out,
                     (2 * wedge.right_out + wedge.right_across) * out / wedge.right_out - 2 * out};
}

TG_ALWAYS_INLINE void light_row(quarter view, stretch cells, int32_t out) {
    cells.first = cells.first > -out ? cells.first : is_pinched(view, out, -1) - out;
    cells.last = cells.last < out ? cells.last : out - is_pinched(view, out, 1);
    for (int32_t word = word_of(view, cells.first); word <= word_of(view, cells.last); word++) {
        const ptrdiff_t at = out * view.step + word;
        view.lit[at] |= view.clear[at] & bits_of(view, cells, word);
    }
}

static inline bool has_width(tg_wedge wedge) {
    return wedge.left_across * wedge.right_out < wedge.right_across * wedge.left_out;
}

/* The lines that some cells of a row stop, in half cells. */
static inline tg_wedge shadow_of(stretch cells, int32_t out) {
    return (tg_wedge){2 * cells.first - 1, 2 * out + (cells.first > 0 ? 1 : -1), 2 * cells.last + 1,
                      2 * out + (cells.last < 0 ? 1 : -1)};
}

/* Appends the part of a wedge that is left of a shadow, and keeps the part to its right. */
static inline tg_wedge *split(tg_wedge *wedge, tg_wedge shadow, tg_wedge *onward) {
    const tg_wedge through = {wedge->left_across, wedge->left_out, shadow.right_across,
                              shadow.right_out};
    const tg_wedge rest = {shadow.left_across, shadow.left_out, wedge->right_across,
                           wedge->right_out};
    if (!has_width(through) || !has_width(rest)) {
        return onward;
    }
    *onward = (tg_wedge){wedge->left_across, wedge->left_out, shadow.left_across, shadow.left_out};
    wedge->left_across = shadow.right_across;
    wedge->left_out = shadow.right_out;
    return onward + has_width(*onward);
}

/* Appends the parts of a wedge that get past a row, and returns the new end of the list. Only the
 * cells with their centres in it, and the next on each side, can be in its way. */
TG_ALWAYS_INLINE tg_wedge *pass_row(quarter view, tg_wedge wedge, stretch centres, int32_t out,
                                    tg_wedge *onward) {
    const stretch near = {centres.first - 1, centres.last + 1};
    for (int32_t word = word_of(view, near.first); word <= word_of(view, near.last); word++) {
        const int32_t start = word * TG_WORD - view.middle;
        uint64_t blockers = ~view.clear[out * view.step + word] & bits_of(view, near, word);
        while (blockers != 0) {
            const uint64_t run = tg_take_run(&blockers);
            const stretch cells = {start + tg_lowest_bit(run), start + tg_highest_bit(run)};
            onward = split(&wedge, shadow_of(cells, out), onward);
        }
    }
    /* What lies wholly past a diagonal belongs to the next quarter. */
    if (has_width(wedge) && wedge.left_across <= wedge.left_out &&
        -wedge.right_across <= wedge.right_out) {
        *onward++ = wedge;
    }
    return onward;
}

TG_ALWAYS_INLINE void cast_quarter(quarter view, tg_wedge *wedges) {
    const int32_t side = 2 * view.middle + 1;
    tg_wedge *lists[2] = {wedges, wedges + side + 4};
    /* A little wider than the quarter, so that its diagonals have width unless they are pinched. */
    const int32_t steep = 2 * side; /* its square fits, for a viewshed twice any map */
    lists[0][0] =
        (tg_wedge){-steep - is_clear(view, 0, -1), steep, steep + is_clear(view, 0, 1), steep};
    const tg_wedge *end = lists[0] + 1;
    for (int32_t out = 1, turn = 0; out <= view.middle && end > lists[turn];
         out++, turn = 1 - turn) {
        tg_wedge *onward = lists[1 - turn];
        for (const tg_wedge *wedge = lists[turn]; wedge < end; wedge++) {
            const stretch centres = centres_within(*wedge, out);
            light_row(view, centres, out);
            onward = out < view.middle ? pass_row(view, *wedge, centres, out, onward) : onward;
        }
        end = onward;
    }
}

static void cast_up_and_down(tg_viewshed clear, uint64_t *lit, tg_wedge *wedges) {
    const int32_t middle = clear.side / 2;
    const int32_t row = middle * clear.words;
    lit[row + middle / TG_WORD] |= tg_bit(middle % TG_WORD);
    for (ptrdiff_t way = -1; middle > 0 && way <= 1; way += 2) {
        if (clear.words == 1) { /* the usual width, at which the loops over words fold away */
            cast_quarter((quarter){clear.bits + row, lit + row, middle, 1, way}, wedges);
        } else {
            cast_quarter(
                (quarter){clear.bits + row, lit + row, middle, clear.words, way * clear.words},
                wedges);
        }
    }
}

/* The quarters to the left and right are cast on the transposed cells, where they too are rows. */
void tg_cast_lines(const tg_canvas *view, tg_wedge *wedges) {
    tg_viewshed clear = view->shape;
    clear.bits = view->lit;
    tg_transpose_bits(view->clear, clear.bits, clear.side);
    memset(view->wide, 0, tg_viewshed_bytes(clear));
    cast_up_and_down(clear, view->wide, wedges);
    tg_transpose_bits(view->wide, view->lit, clear.side);
    clear.bits = view->clear;
    cast_up_and_down(clear, view->lit, wedges);
}
