/* A game that has set a locale in which 'I' does not lower to 'i', and whose decimal point takes
 * two bytes. It must read and write files as in any other. */
#include <throng/throng.h>

#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *complaint) {
    if (!holds) {
        (void)fprintf(stderr, "%s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

static void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    require(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write");
}

static void read_capitals(void) {
    write_text("CAPITALS.MAP", "TYPE OCTILE\nHEIGHT 1\nWIDTH 2\nMAP\n..\n");
    throng_map map;
    throng_message message = {{0}};
    require(throng_map_read("CAPITALS.MAP", NULL, &map, &message) == THRONG_OK, message.text);
    require(map.width == 2 && map.height == 1, "the map has the wrong size");
    throng_map_free(&map);
}

static void write_and_read_fractions(void) {
    throng_vec2 points[] = {{0.5F, -1.25F}, {1.5e-10F, 0}, {0, 3e20F}};
    float heights[] = {0.1F, 2, -1.17549435e-38F};
    throng_triangle triangle = {.corners = {0, 1, 2}};
    const throng_triangulation written = {.points = points,
                                          .heights = heights,
                                          .point_count = 3,
                                          .triangles = &triangle,
                                          .triangle_count = 1};
    throng_message message = {{0}};
    require(throng_obj_write("fractions.obj", &written, &message) == THRONG_OK, message.text);

    static const char expected[] = "v 0.5 0.100000001 -1.25\nv 1.49999999e-10 2 0\n"
                                   "v 0 -1.17549435e-38 3.00000006e+20\nf 1 2 3\n";
    char text[2 * sizeof expected] = {0};
    FILE *file = fopen("fractions.obj", "r");
    require(file != NULL && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0,
            "cannot read");
    require(strcmp(text, expected) == 0, text);

    write_text("half.obj", "v 0.5 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n");
    throng_mesh mesh;
    require(throng_mesh_read("half.obj", &mesh, &message) == THRONG_OK, message.text);
    require(mesh.vertices[0] == 0.5F, "0.5 was misread");
    throng_mesh_free(&mesh);
}

int main(void) {
    require(setlocale(LC_CTYPE, "awkward") != NULL && setlocale(LC_NUMERIC, "awkward") != NULL &&
                tolower('I') != 'i' && strlen(localeconv()->decimal_point) > 1,
            "the locale is missing, or is not awkward");
    read_capitals();
    write_and_read_fractions();
    return EXIT_SUCCESS;
}
