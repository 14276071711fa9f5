/* The rows and fields of a CSV file, as editors and spreadsheets in any language write it. */
#ifndef TG_CSV_TEXT_H
#define TG_CSV_TEXT_H

#include "io/text.h"

typedef struct tg_csv {
    tg_text text;   /* its line is the row's */
    char separator; /* a space stands for any run of blanks */
    const char *start;
    int32_t start_line;
    const char *cursor, *next_row;
    bool has_field; /* the row has one more */
    char field[64]; /* without quotes or blanks at its ends, and cut to fit */
} tg_csv;

/* The caller frees the text. */
throng_status tg_csv_open(tg_csv *csv, const tg_source *source, tg_bytes bytes);
void tg_csv_rewind(tg_csv *csv);
/* Both return false at the end. Lines that hold only blanks are skipped. */
bool tg_csv_take_row(tg_csv *csv);
bool tg_csv_take_field(tg_csv *csv);

#endif
