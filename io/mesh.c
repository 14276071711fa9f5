/* Reading a Wavefront OBJ file's vertices and faces. All else in it is passed over. */
#include "base/memory.h"
#include "io/ascii.h"
#include "io/polygon.h"
#include "io/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\v\f"

/* Tests of a corner, for cutting up faces: a second or two, and more for a file with more faces. */
#define ALLOWANCE 50000000
#define ALLOWANCE_PER_CORNER 64

typedef struct face {
    int32_t count; /* of corners */
    int32_t line;
} face;

typedef struct reader {
    tg_text text;
    char *rest; /* of the line */
    TG_ARRAY(float) vertices;
    TG_ARRAY(int32_t) corners;
    TG_ARRAY(face) faces;
} reader;

/* The mesh is freed as malloc's, so its arrays do not grow as the library's others do. */
static bool make_room(void *items, int32_t count, int32_t *capacity, size_t item_size) {
    if (count < *capacity) {
        return true;
    }
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    void *grown =
        count < INT32_MAX / 4 ? tg_reallocate(old, 2 * (uint64_t)count + 96, item_size) : NULL;
    if (grown != NULL) {
        memcpy(items, &grown, sizeof grown);
        *capacity = 2 * count + 96;
    }
    return grown != NULL;
}

#define ADD(job, array, item)                                                                      \
    (make_room(&(array)->items, (array)->count, &(array)->capacity, TG_ITEM_SIZE(array))           \
         ? (TG_APPEND(array, item), (throng_status)THRONG_OK)                                      \
         : TG_NO_MEMORY(&(job)->text.source))

static void begin_line(reader *job) {
    job->rest = tg_text_take_line(&job->text);
    if (job->rest != NULL) {
        job->rest[strcspn(job->rest, "#")] = '\0';
    }
}

/* NULL at the end of a statement. A backslash at the end of a line carries it on to the next. */
static char *take_word(reader *job) {
    while (job->rest != NULL) {
        char *word = job->rest + strspn(job->rest, BLANKS);
        const size_t length = strcspn(word, BLANKS);
        if (length == 0) {
            break;
        }
        job->rest = word + length + (word[length] != '\0');
        word[length] = '\0';
        if (word[length - 1] == '\\' && *job->rest == '\0') {
            word[length - 1] = '\0';
            begin_line(job);
        }
        if (word[0] != '\0') {
            return word;
        }
    }
    return NULL;
}

/* A weight or a colour may follow. */
static throng_status read_vertex(reader *job) {
    const tg_source *source = &job->text.source;
    int32_t count = 0;
    for (const char *word = take_word(job); word != NULL; word = take_word(job)) {
        double number = 0;
        if (!tg_parse_number(word, &number) || fabs(number) > 1e9) {
            return TG_BAD_FORMAT(source, "expected a number from -1e9 to 1e9, not '%.40s'", word);
        }
        TG_TRY(count++ < 3 ? ADD(job, &job->vertices, (float)number) : (throng_status)THRONG_OK);
    }
    return count >= 3 ? THRONG_OK : TG_BAD_FORMAT(source, "a vertex needs x, y and z");
}

static throng_status read_face(reader *job) {
    const tg_source *source = &job->text.source;
    const int32_t known = job->vertices.count / 3;
    face read = {0, source->line};
    for (char *word = take_word(job); word != NULL; word = take_word(job), read.count++) {
        word[strcspn(word, "/")] = '\0';
        int32_t number = 0;
        if (!tg_parse_whole(word, &number) || number == 0) {
            return TG_BAD_FORMAT(source, "expected a vertex number, counted from 1, not '%.40s'",
                                 word);
        }
        if (number < -known) {
            return TG_BAD_FORMAT(source, "vertex %d lies before the first", (int)number);
        }
        TG_TRY(ADD(job, &job->corners, number > 0 ? number - 1 : known + number));
    }
    return read.count >= 3 ? ADD(job, &job->faces, read)
                           : TG_BAD_FORMAT(source, "a face needs three vertices or more");
}

static throng_status skip_statement(reader *job, const char *keyword) {
    for (const char *letter = keyword; *letter != '\0'; letter++) {
        if (!(tg_is_letter(*letter) || *letter == '_' ||
              (letter > keyword + 1 && tg_is_digit(*letter)))) {
            return TG_BAD_FORMAT(&job->text.source, "'%.40s' does not begin an OBJ statement",
                                 keyword);
        }
    }
    return THRONG_OK;
}

static throng_status read_statements(reader *job) {
    for (begin_line(job); job->rest != NULL; begin_line(job)) {
        const char *keyword = take_word(job);
        if (keyword != NULL) {
            TG_TRY(tg_word_is(keyword, "v")   ? read_vertex(job)
                   : tg_word_is(keyword, "f") ? read_face(job)
                                              : skip_statement(job, keyword));
        }
    }
    job->text.source.line = 0;
    return job->faces.count > 0 ? THRONG_OK
                                : TG_BAD_FORMAT(&job->text.source, "the file has no faces");
}

/* A face may name a vertex that comes later in the file, so this waits for the end. */
static throng_status cut_faces(reader *job, int32_t *triangles) {
    tg_source *source = &job->text.source;
    int64_t allowance = ALLOWANCE + ALLOWANCE_PER_CORNER * (int64_t)job->corners.count;
    int32_t *corners = job->corners.items;
    for (const face *next = job->faces.items; next < job->faces.items + job->faces.count; next++) {
        source->line = next->line;
        for (int32_t corner = 0; corner < next->count; corner++) {
            if (corners[corner] >= job->vertices.count / 3) {
                return TG_BAD_FORMAT(source, "there is no vertex %d; the file has %d",
                                     (int)corners[corner] + 1, (int)job->vertices.count / 3);
            }
        }
        if (!tg_cut_polygon(job->vertices.items, corners, next->count, triangles, &allowance)) {
            return TG_FAIL(source, THRONG_LIMIT_REACHED,
                           "the faces have too many corners; export triangles");
        }
        corners += next->count;
        triangles += (ptrdiff_t)(next->count - 2) * 3;
    }
    return THRONG_OK;
}

static throng_status read_mesh(reader *job, throng_mesh *mesh) {
    TG_TRY(read_statements(job));
    const int32_t count = job->corners.count - 2 * job->faces.count;
    int32_t *triangles = tg_reallocate(NULL, (uint64_t)count, 3 * sizeof *triangles);
    const throng_status status =
        triangles != NULL ? cut_faces(job, triangles) : TG_NO_MEMORY(&job->text.source);
    if (status != THRONG_OK) {
        free(triangles);
        return status;
    }
    *mesh = (throng_mesh){job->vertices.items, triangles, NULL, job->vertices.count / 3, count};
    job->vertices.items = NULL;
    return THRONG_OK;
}

throng_status throng_mesh_read(const char *path, throng_mesh *mesh, throng_message *message) {
    const tg_source source = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&source, path != NULL && mesh != NULL));
    reader job = {0};
    TG_TRY(tg_text_read(&job.text, &source));
    const throng_status status = read_mesh(&job, mesh);
    tg_text_free(&job.text);
    free(job.vertices.items);
    free(job.corners.items);
    free(job.faces.items);
    return status;
}

void throng_mesh_free(throng_mesh *mesh) {
    if (mesh != NULL) {
        free((void *)mesh->vertices);
        free((void *)mesh->triangles);
        *mesh = (throng_mesh){0};
    }
}
