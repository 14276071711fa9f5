#include "io/csv_text.h"

#include "io/ascii.h"

#include <string.h>

static const char *line_after(const char *line) {
    const char *end = line + strcspn(line, "\r\n");
    return end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
}

/* Each candidate scores for the lines that hold it outside quotes. A comma comes after those that
 * are used where it is the decimal mark. */
static char choose_separator(const char *text) {
    static const char candidates[] = ";\t|,";
    int32_t scores[sizeof candidates] = {0};
    int32_t lines = 0;
    for (; *text != '\0' && lines < 100; text = line_after(text)) {
        bool holds[sizeof candidates] = {false};
        bool is_quoted = false;
        const size_t length = strcspn(text, "\r\n");
        const size_t last = strspn(text, " \t") < length ? length : 0;
        for (size_t at = 0; at < last; at++) {
            is_quoted ^= text[at] == '"';
            const char *candidate = strchr(candidates, text[at]);
            /* Tabs after commas, or at the ends of a line, may only be for show. */
            const bool is_padding =
                text[at] == '\t' && (at == 0 || at + 1 == last || text[at - 1] == ',');
            if (candidate != NULL && !is_quoted && !is_padding) {
                holds[candidate - candidates] = true;
            }
        }
        for (size_t index = 0; index < sizeof candidates; index++) {
            scores[index] += holds[index];
        }
        lines += last > 0;
    }
    size_t best = 0;
    for (size_t index = 1; index < sizeof candidates; index++) {
        best = scores[index] > scores[best] ? index : best;
    }
    return (char)(2 * scores[best] >= lines && scores[best] > 0 ? candidates[best] : ' ');
}

throng_status tg_csv_open(tg_csv *csv, const tg_source *source, tg_bytes bytes) {
    *csv = (tg_csv){0};
    TG_TRY(tg_text_decode(&csv->text, source, bytes));
    char *text = csv->text.rest;
    text[strcspn(text, "\x1a")] = '\0'; /* the end-of-file mark of some DOS tools */
    const bool is_named = tg_lower_case(text[0]) == 's' && tg_lower_case(text[1]) == 'e' &&
                          tg_lower_case(text[2]) == 'p' && text[3] == '=' && text[4] != '\0' &&
                          strchr(",;|\t ", text[4]) != NULL;
    csv->separator = (char)(is_named ? text[4] : choose_separator(text));
    csv->start = is_named ? line_after(text) : text;
    csv->start_line = is_named;
    tg_csv_rewind(csv);
    return THRONG_OK;
}

void tg_csv_rewind(tg_csv *csv) {
    csv->next_row = csv->start;
    csv->text.source.line = csv->start_line;
}

static bool is_blank(const tg_csv *csv, char letter) {
    return letter == ' ' || (letter == '\t' && csv->separator != '\t');
}

static bool ends_line(char letter) {
    return letter == '\0' || letter == '\r' || letter == '\n';
}

static const char *skip_blanks(const tg_csv *csv, const char *at) {
    while (is_blank(csv, *at)) {
        at++;
    }
    return at;
}

bool tg_csv_take_row(tg_csv *csv) {
    csv->has_field = false;
    while (!csv->has_field && *csv->next_row != '\0') {
        csv->cursor = skip_blanks(csv, csv->next_row);
        csv->next_row = line_after(csv->next_row);
        csv->text.source.line++;
        csv->has_field = !ends_line(*csv->cursor);
    }
    return csv->has_field;
}

bool tg_csv_take_field(tg_csv *csv) {
    if (!csv->has_field) {
        return false;
    }
    const char *at = csv->cursor;
    size_t length = 0;
    for (bool is_quoted = false; !ends_line(*at); at++) {
        if (!is_quoted && (*at == csv->separator || (csv->separator == ' ' && *at == '\t'))) {
            break;
        }
        is_quoted ^= *at == '"';
        if (*at != '"' && length < sizeof csv->field - 1 && (length > 0 || !is_blank(csv, *at))) {
            csv->field[length++] = *at;
        }
    }
    /* What is cut to fit must not pass for a smaller number. */
    if (length == sizeof csv->field - 1 && !is_blank(csv, csv->field[length - 1])) {
        csv->field[length - 1] = '~';
    }
    while (length > 0 && is_blank(csv, csv->field[length - 1])) {
        length--;
    }
    csv->field[length] = '\0';
    csv->has_field = !ends_line(*at);
    csv->cursor = skip_blanks(csv, at + csv->has_field);
    csv->has_field &= csv->separator != ' ' || !ends_line(*csv->cursor);
    return true;
}
