/* The table of where every unit is at every tick. */
#include "cli/sim.h"

#include "io/system.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static const char *const headings[TRACE_COLUMN_COUNT] = {"facing", "level", "state"};

static bool add_column(trace *log, const char *word, size_t length) {
    trace_column column = 0;
    while (column < TRACE_COLUMN_COUNT &&
           (strlen(headings[column]) != length || strncmp(headings[column], word, length) != 0)) {
        column++;
    }
    if (column == TRACE_COLUMN_COUNT) {
        return complain("--trace-columns takes facing, level and state, not '%.*s'", (int)length,
                        word);
    }
    for (int32_t index = 0; index < log->column_count; index++) {
        if (log->columns[index] == column) {
            return complain("--trace-columns names %s twice", headings[column]);
        }
    }
    log->columns[log->column_count++] = column;
    return true;
}

static bool read_columns(trace *log, const char *list) {
    for (;; list += strcspn(list, ",") + 1) {
        if (!add_column(log, list, strcspn(list, ","))) {
            return false;
        }
        if (strchr(list, ',') == NULL) {
            return true;
        }
    }
}

bool begin_trace(sim *run) {
    const char *path = run->given->values[OPTION_TRACE].text;
    const char *columns = run->given->values[OPTION_TRACE_COLUMNS].text;
    trace *log = &run->log;
    if (path == NULL) {
        return columns == NULL || complain("--trace-columns needs --trace");
    }
    if (columns != NULL && !read_columns(log, columns)) {
        return false;
    }
    log->file = tg_open_file(path, "w");
    if (log->file == NULL) {
        return complain("%s: cannot write: %s", path, strerror(errno));
    }
    (void)fputs("tick,group,unit,x,y,radius", log->file);
    for (int32_t index = 0; index < log->column_count; index++) {
        (void)fprintf(log->file, ",%s", headings[log->columns[index]]);
    }
    (void)fputc('\n', log->file);
    return true;
}

static bool write_column(const sim *run, trace_column column, throng_unit unit,
                         throng_unit_state state) {
    static const char *const states[] = {"idle",    "holding", "moving",  "stuck",
                                         "arrived", "nearest", "crossing"};
    throng_unit_info info;
    if (!succeeded(throng_crowd_describe(run->crowd, &unit, 1, &info), "read a unit")) {
        return false;
    }
    if (column == TRACE_FACING) {
        (void)fprintf(run->log.file, ",%.3f",
                      (double)(atan2f(info.facing.y, info.facing.x) * DEGREES_IN_RADIAN));
    } else if (column == TRACE_LEVEL) {
        (void)fprintf(run->log.file, ",%d", (int)place_of_unit(run, unit).level);
    } else {
        (void)fprintf(run->log.file, ",%s", states[state]);
    }
    return true;
}

bool trace_unit(const sim *run, const group *units, int32_t index) {
    const trace *log = &run->log;
    if (log->file == NULL) {
        return true;
    }
    const member *unit = &units->members[index];
    (void)fprintf(log->file, "%.0f,%s,%d,%.4f,%.4f,%g", (double)run->tick, units->title.text,
                  (int)unit->number, (double)run->positions[index].x,
                  (double)run->positions[index].y, (double)unit->radius);
    bool fine = true;
    for (int32_t place = 0; fine && place < log->column_count; place++) {
        fine = write_column(run, log->columns[place], units->units[index], run->states[index]);
    }
    (void)fputc('\n', log->file);
    return fine;
}

bool end_trace(sim *run) {
    FILE *file = run->log.file;
    if (file == NULL) {
        return true;
    }
    run->log.file = NULL;
    const bool is_written = ferror(file) == 0;
    return (fclose(file) == 0 && is_written) ||
           complain("%s: cannot write: %s", run->given->values[OPTION_TRACE].text, strerror(errno));
}
