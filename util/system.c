#include "util/system.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/log.h"
#include "util/text.h"

enum {
    /* Below the kernel's interrupt threads, on which the radio depends. */
    HIGHEST_PRIORITY = 20
};

double system_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void system_sleep(double seconds)
{
    const time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

pthread_t system_start_thread(void *(*run)(void *context), void *context)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failure) {
        log_error("cannot start a thread: %s", strerror(failure));
        abort();
    }
    return thread;
}

bool system_use_real_time_priority(void)
{
    const struct sched_param priority = {.sched_priority = HIGHEST_PRIORITY - 1};
    return pthread_setschedparam(pthread_self(), SCHED_RR, &priority) == 0;
}

void system_use_highest_priority(void)
{
    pthread_setschedparam(pthread_self(), SCHED_RR, &(struct sched_param){HIGHEST_PRIORITY});
}

void system_use_normal_priority(void)
{
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &(struct sched_param){0});
}

int system_find_own_file(const char *built, const char *installed, char *path, size_t size,
                         struct error *error)
{
    const char *const places[] = {built, installed};
    char program[PATH_MAX] = "";
    if (!realpath("/proc/self/exe", program))
        return error_set(error, "cannot find the program's own path: %s", strerror(errno));
    *strrchr(program, '/') = '\0';

    for (size_t i = 0; i < ARRAY_LEN(places); i++) {
        char candidate[2 * PATH_MAX];
        char resolved[PATH_MAX];
        snprintf(candidate, sizeof(candidate), "%s/%s", program, places[i]);
        if (realpath(candidate, resolved) && text_copy(path, size, resolved))
            return 0;
    }
    return error_set(error, "cannot find %s/%s or %s/%s", program, built, program, installed);
}
