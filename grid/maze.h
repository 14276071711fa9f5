/* A maze of square rooms, in which each cell can be worked out alone. */
#ifndef TG_MAZE_H
#define TG_MAZE_H

#include "throng/terrain.h"

/* 0 on the floor; from 0.5 to 1 on walls, which are ridged so that nobody walks on top. */
float tg_maze_height(const throng_terrain_def *def, throng_cell cell);

#endif
