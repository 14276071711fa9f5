/* Prints the size of each map that it is given, or why it cannot be read. */
#include <throng/throng.h>

#include <stdio.h>

int main(int count, char **paths) {
    for (int index = 1; index < count; index++) {
        throng_map map;
        throng_message message;
        if (throng_map_read(paths[index], NULL, &map, &message) == THRONG_OK) {
            printf("%dx%d\n", (int)map.width, (int)map.height);
            throng_map_free(&map);
        } else {
            puts(message.text);
        }
    }
    return 0;
}
