/* The wide ways come from recursive division: a wall with one door splits the rooms in two, and
 * each half is split again. So they form a tree that reaches every room. Narrow ways pierce a few
 * other walls. The middle of the map is the middle of a room. */
#include "grid/maze.h"

#include "grid/noise.h"

enum {
    WALL = 2, /* cells of raised ground; the cliff also blocks the cell on either side */
    NARROW_WAY = 3,
    NARROW_ODDS = 6
};

/* The maze along one axis. */
typedef struct axis {
    int32_t rooms;
    int32_t room;  /* the one that the cell is in */
    int32_t place; /* within it; the wall before the room comes first */
} axis;

static axis locate(int32_t cell, int32_t length, int32_t pitch) {
    const int32_t rooms = tg_max((length - WALL) / pitch - 1, 0) / 2 * 2 + 1;
    const int32_t offset = cell - (length - rooms * pitch - WALL) / 2;
    const int32_t room = (int32_t)tg_divide_down(offset, pitch);
    return (axis){rooms, room, offset - room * pitch};
}

/* Whether the wall before a room, on axis 0 (x) or 1 (y), has the door of its division. */
static bool has_wide_door(uint64_t seed, const axis axes[2], int32_t across) {
    int32_t low[2] = {0, 0};
    int32_t end[2] = {axes[0].rooms, axes[1].rooms};
    while (end[across] - low[across] > 1) {
        const int32_t cut_axis = end[1] - low[1] > end[0] - low[0];
        const int32_t other = 1 - cut_axis;
        seed = tg_hash_cell(seed, (throng_cell){low[0] << 16 | low[1], end[0] << 16 | end[1]});
        const uint64_t walls = (uint64_t)tg_max(end[cut_axis] - low[cut_axis] - 1, 1);
        const int32_t cut = low[cut_axis] + 1 + (int32_t)(seed % walls);
        if (cut_axis == across && cut == axes[across].room) {
            const uint64_t door = (seed >> 32) % (uint64_t)(end[other] - low[other]);
            return axes[other].room == low[other] + (int32_t)door;
        }
        *(axes[cut_axis].room < cut ? &end[cut_axis] : &low[cut_axis]) = cut;
    }
    return false;
}

static bool is_doorway(uint64_t seed, const axis axes[2], int32_t across, int32_t pitch) {
    if (axes[across].room == 0) {
        return false;
    }
    if (has_wide_door(seed, axes, across)) {
        return true;
    }
    const uint64_t luck =
        tg_hash_cell(tg_hash(seed, (uint64_t)across), (throng_cell){axes[0].room, axes[1].room});
    const int32_t opening = NARROW_WAY + 2;
    const int32_t along = axes[1 - across].place - (pitch + WALL - opening) / 2;
    return luck % NARROW_ODDS == 0 && along >= 0 && along < opening;
}

static bool is_floor(const throng_terrain_def *def, throng_cell cell) {
    const int32_t pitch = tg_max((int32_t)(def->feature_size / 5), 10);
    const axis axes[2] = {locate(cell.x, def->width, pitch), locate(cell.y, def->height, pitch)};
    for (int32_t index = 0; index < 2; index++) {
        if (axes[index].room < 0 || axes[index].room >= axes[index].rooms) {
            return false;
        }
    }
    const bool wall_x = axes[0].place < WALL;
    const bool wall_y = axes[1].place < WALL;
    return wall_x == wall_y ? !wall_x : is_doorway(def->seed, axes, wall_y, pitch);
}

float tg_maze_height(const throng_terrain_def *def, throng_cell cell) {
    if (is_floor(def, cell)) {
        return 0;
    }
    return (cell.x + cell.y) % 2 == 0 ? 1 : 0.5F;
}
