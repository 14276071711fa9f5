/* Stands in for the peers in the plain command. */
#include "bench/peers.h"

const field_peer *find_field_peer(void) {
    return NULL;
}

const sight_peer *find_sight_peer(void) {
    return NULL;
}

const mesh_peer *find_mesh_peer(void) {
    return NULL;
}

const model_peer *find_model_peer(void) {
    return NULL;
}

const crowd_peer *find_crowd_peer(void) {
    return NULL;
}
