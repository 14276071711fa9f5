/* From a raster's pixels to samples: colour, alpha and sign. */
#include "io/samples.h"

static throng_status refuse_colour(const tg_reading *reading, int32_t index) {
    const int32_t width = reading->raster.width;
    return TG_BAD_FORMAT(&reading->source,
                         "pixel %d,%d is not grey; for heights give --encoding terrain-rgb, "
                         "terrarium or packed24, or grey for its brightness; for an obstacle mask "
                         "give --walls black, white or opaque",
                         (int)(index % width), (int)(index / width));
}

static void note_alpha(const tg_reading *reading, tg_interval alphas, bool has_holes) {
    if (has_holes) {
        tg_note(reading,
                "its wholly transparent cells count as no data, and other alpha is "
                "ignored; --walls opaque reads it as a mask, and --height-range ignores all alpha");
    } else if (alphas.low < reading->raster.largest) {
        tg_note(reading, "its alpha is ignored, so transparent cells have the heights of their "
                         "colours; --walls opaque reads it as a mask");
    }
}

static throng_status flatten(const tg_reading *reading, float *values) {
    const tg_raster raster = reading->raster;
    const throng_encoding encoding = reading->def->encoding;
    const tg_interval alphas = tg_alpha_interval(&raster);
    const bool has_holes = alphas.low == 0 && alphas.high > 0 && !reading->def->has_height_range;
    for (int32_t index = 0; index < tg_pixel_count(&raster); index++) {
        const tg_pixel pixel = tg_pixel_at(&raster, index);
        if (has_holes && pixel.alpha == 0) {
            values[index] = NAN;
        } else if (encoding > THRONG_ENCODING_GREY) {
            values[index] = 65536 * pixel.red + 256 * pixel.green + pixel.blue;
        } else if (encoding == THRONG_ENCODING_AUTO && tg_is_coloured(&raster, pixel)) {
            return refuse_colour(reading, index);
        } else {
            values[index] = tg_brightness(&raster, pixel);
        }
    }
    note_alpha(reading, alphas, has_holes);
    return THRONG_OK;
}

typedef enum sign_evidence {
    LOOKS_UNSIGNED,
    MAY_BE_SIGNED,
    LOOKS_SIGNED
} sign_evidence;

/* The steps between neighbours, if 16-bit samples were signed. */
typedef struct step_tally {
    double crossing_sum, crossing_count; /* from a negative one to another */
    double other_sum, other_count;       /* but for level ones */
} step_tally;

static void tally_step(step_tally *tally, float first, float second) {
    const float step = fabsf(tg_as_signed(first, 16) - tg_as_signed(second, 16));
    if (step > 0 && (first >= 32768) != (second >= 32768)) {
        tally->crossing_sum += step;
        tally->crossing_count++;
    } else if (step > 0) {
        tally->other_sum += step;
        tally->other_count++;
    }
}

/* Signed ground that dips below zero seems to leap to the top of the range and back. */
static sign_evidence weigh_sign(const tg_samples *samples) {
    const int32_t count = samples->width * samples->height;
    tg_interval low = tg_empty_interval();
    tg_interval high = tg_empty_interval();
    for (int32_t index = 0; index < count; index++) {
        tg_widen(samples->values[index] < 32768 ? &low : &high, samples->values[index]);
    }
    /* Unsigned ground that is smooth passes through the middle. */
    if (count < 16 || high.low > high.high || low.low > low.high || high.low - low.high < 16384) {
        return LOOKS_UNSIGNED;
    }
    step_tally tally = {0};
    for (int32_t index = 1; index < count; index++) {
        const float *value = &samples->values[index];
        tally_step(&tally, *value, index % samples->width > 0 ? value[-1] : *value);
        tally_step(&tally, *value, index >= samples->width ? value[-samples->width] : *value);
    }
    if (tally.other_count == 0 || tally.crossing_count == 0) {
        return LOOKS_UNSIGNED;
    }
    const double crossing = tally.crossing_sum / tally.crossing_count;
    const bool is_smooth = crossing < 4096 && crossing <= 8 * tally.other_sum / tally.other_count;
    /* Walls of the largest sample are common, so −1 alone proves little. */
    if (high.low == UINT16_MAX) {
        return is_smooth ? MAY_BE_SIGNED : LOOKS_UNSIGNED;
    }
    if (is_smooth) {
        return LOOKS_SIGNED;
    }
    const bool has_voids = high.low == 32768 || high.low == 32769 || high.low == 65536 - 9999;
    return crossing < 4096 || has_voids ? MAY_BE_SIGNED : LOOKS_UNSIGNED;
}

static throng_status check_sign(const tg_reading *reading, const tg_samples *samples) {
    const throng_map_def *def = reading->def;
    if (def->has_no_data && def->no_data < 0 && def->encoding <= THRONG_ENCODING_GREY) {
        return TG_BAD_FORMAT(&reading->source, "a negative --no-data needs --signed, since this "
                                               "file's samples are otherwise unsigned");
    }
    const bool is_open = def->sign == THRONG_SIGN_AUTO && samples->largest == UINT16_MAX;
    const sign_evidence evidence = is_open ? weigh_sign(samples) : LOOKS_UNSIGNED;
    if (evidence == LOOKS_SIGNED && !reading->raster.is_picture && !def->has_height_range) {
        return TG_BAD_FORMAT(&reading->source,
                             "the samples look signed; give --signed, or --unsigned to insist");
    }
    if (evidence != LOOKS_UNSIGNED) {
        tg_note(reading,
                "read as unsigned, though the samples may be signed; give --signed or --unsigned");
    }
    return THRONG_OK;
}

static throng_status apply_sign(const tg_reading *reading, tg_samples *samples) {
    const int32_t bits = reading->raster.bits;
    if (samples->is_signed) {
        return reading->def->sign != THRONG_SIGN_UNSIGNED
                   ? THRONG_OK
                   : TG_BAD_FORMAT(
                         &reading->source,
                         "--unsigned does not go with this file, whose samples have signs");
    }
    if (reading->def->sign != THRONG_SIGN_SIGNED) {
        return check_sign(reading, samples);
    }
    if ((bits != 8 && bits != 16) || reading->def->encoding > THRONG_ENCODING_GREY) {
        return TG_BAD_FORMAT(&reading->source, "--signed needs samples of 8 or 16 bits");
    }
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        samples->values[index] = tg_as_signed(samples->values[index], bits);
    }
    samples->largest = (float)((1 << (bits - 1)) - 1);
    samples->is_signed = true;
    return THRONG_OK;
}

throng_status tg_take_samples(const tg_reading *reading, tg_samples *samples) {
    const tg_raster *raster = &reading->raster;
    const bool is_packed = reading->def->encoding > THRONG_ENCODING_GREY;
    if (is_packed && (raster->channels < 3 || raster->largest != UINT8_MAX)) {
        return TG_BAD_FORMAT(&reading->source,
                             "this --encoding needs a colour image of 8 bits a channel");
    }
    *samples = (tg_samples){raster->width,
                            raster->height,
                            samples->values,
                            is_packed ? 0xffffff : raster->largest,
                            raster->is_whole ? 1 : 0,
                            raster->is_signed};
    TG_TRY(flatten(reading, samples->values));
    return apply_sign(reading, samples);
}
