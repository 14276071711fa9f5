/* Stands in for the peers in the plain command. */
#include "bench/peers.h"

const field_peer *find_field_peer(void) {
    return NULL;
}

const sight_peer *find_sight_peer(void) {
    return NULL;
}
