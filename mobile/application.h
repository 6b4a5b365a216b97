/* What a module's own software does unasked: the habits redials and chatty. */
#pragma once

#include "mobile/cc.h"

struct application {
    bool has_registered; /* since it was switched on */
    unsigned queries_left;
    struct air_timer query_timer;

    bool has_redialled; /* since the user last dialled */
    char number[CC_NUMBER_SIZE];
    enum ecall_type ecall;
    enum call_mode mode;
    struct air_timer redial_timer;
};

void application_init(struct mobile *mobile);
void application_stop(struct mobile *mobile);

/* For MM and CC */
void application_note_registration(struct mobile *mobile);
/* The mobile is idle, and updated in its cell. */
void application_note_idle(struct mobile *mobile);
/* The user has dialled or hung up. */
void application_note_user(struct mobile *mobile);
/* Before the calls are ended. */
void application_note_link_failure(struct mobile *mobile);
