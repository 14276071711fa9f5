/* All of Throng. base.h gives the rules that hold for every call. */
#ifndef THRONG_H
#define THRONG_H

#include "throng/base.h"
#include "throng/crowd.h"
#include "throng/crowd_query.h"
#include "throng/draw.h"
#include "throng/edit.h"
#include "throng/flow.h"
#include "throng/fog.h"
#include "throng/goal.h"
#include "throng/grid.h"
#include "throng/io.h"
#include "throng/mesh.h"
#include "throng/navmesh.h"
#include "throng/path.h"
#include "throng/snapshot.h"
#include "throng/terrain.h"
#include "throng/tide.h"

#endif
