/* The wall clock, threads and scheduling, and the program's own files. */
#pragma once

#include <pthread.h>

#include "util/common.h"

/* Seconds on the monotonic clock. */
double system_time(void);
void system_sleep(double seconds);

/* The thread takes no signals, and has the caller's priority. Failure ends the program. */
pthread_t system_start_thread(void *(*run)(void *context), void *context);
/* For this thread and those that it starts. Returns false if that is not allowed. */
bool system_use_real_time_priority(void);
/* Likewise, and above those, for a radio's samples. */
void system_use_highest_priority(void);
/* For a thread that must not compete with the frames, whoever started it. */
void system_use_normal_priority(void);

/* Finds what lies at `built` from the program in a build folder, or at `installed` from it. */
int system_find_own_file(const char *built, const char *installed, char *path, size_t size,
                         struct error *error);
