/* `handset.pics`: what the maker declares of the handset. */
#include "config/schema.h"

static const struct key pics_keys[] = {
#define X(identifier, key, initial) \
    {.name = (key), .offset = PICS_##identifier * sizeof(bool), .fallback = (initial)},
    CONFIG_PICS(X)
#undef X
        {0},
};

const struct section config_pics_section = {pics_keys, NULL};
