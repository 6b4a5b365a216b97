#include "phy/radio/usrp/process.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/system.h"

/* A B2xx on USB 2 takes about a minute over its FPGA image. */
#define OPENING_SECONDS 150
#define CLOSING_SECONDS 2

int driver_process_init(struct driver_process *process, const struct sdr_settings *settings,
                        size_t ring_size, struct error *error)
{
    const size_t size = exchange_size(ring_size);
    const int memory = memfd_create("cellproof-radio", MFD_CLOEXEC);
    struct exchange *exchange =
        memory < 0 || ftruncate(memory, (off_t)size) != 0
            ? MAP_FAILED
            : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    if (exchange == MAP_FAILED) {
        error_set(error, "no memory for its samples: %s", strerror(errno));
        if (memory >= 0)
            close(memory);
        return -ENOMEM;
    }
    exchange->header_size = sizeof(*exchange);
    exchange->daemon = getpid();
    exchange->wanted = *settings;
    exchange->ring_size = ring_size;
    *process = (struct driver_process){.exchange = exchange, .memory = memory};
    return 0;
}

void driver_process_free(struct driver_process *process)
{
    munmap(process->exchange, exchange_size(process->exchange->ring_size));
    close(process->memory);
}

void driver_process_start(struct driver_process *process, const char *program)
{
    struct exchange *exchange = process->exchange;
    exchange->phase = DRIVER_OPENING;
    exchange->go = exchange->receiving = exchange->unlocked = false;
    sem_init(&exchange->more_to_send, true, 0);
    process->deadline = system_time() + OPENING_SECONDS;

    /* What a device's library prints must not get among the verdicts. */
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, process->memory, EXCHANGE_DESCRIPTOR);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, EXCHANGE_DESCRIPTOR + 1);
    char *const arguments[] = {(char *)program, NULL};
    const int failure = posix_spawn(&process->pid, program, &files, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&files);
    if (failure) {
        process->pid = 0;
        exchange->phase = DRIVER_FAILED;
        error_set(&exchange->failure, "cannot start %s: %s", program, strerror(failure));
    }
}

void driver_process_stop(struct driver_process *process)
{
    process->exchange->closing = true;
    process->deadline = system_time() + CLOSING_SECONDS;
}

bool driver_process_is_running(struct driver_process *process)
{
    if (!process->pid)
        return false;
    const bool overdue = process->deadline > 0 && system_time() > process->deadline;
    int status = 0;
    if (waitpid(process->pid, &status, WNOHANG) == 0) {
        if (overdue)
            kill(process->pid, SIGKILL);
        return true;
    }
    process->pid = 0;
    struct exchange *exchange = process->exchange;
    exchange->receiving = false;
    if (exchange->phase != DRIVER_FAILED)
        error_set(&exchange->failure, "its driver ended: %s",
                  overdue               ? "it did not answer"
                  : WIFSIGNALED(status) ? strsignal(WTERMSIG(status))
                                        : "the device is gone");
    return false;
}
