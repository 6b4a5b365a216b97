#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/commands/commands.h"
#include "util/log.h"

enum {
    DAEMON_OPTIONS = OPTION_CONFIG | OPTION_DB | OPTION_PCAP | OPTION_AIR | OPTION_SEED |
                     OPTION_FAULT | OPTION_HABIT | OPTION_VERBOSE | OPTION_RECORD
};

static const struct command {
    const char *name;
    const char *arguments;
    const char *summary;
    unsigned options;
    int (*run)(const struct options *options, struct error *error);
} commands[] = {
    {"run", "CASE...", "run cases: an id, a clause, `all`, or a .lua file of your own",
     DAEMON_OPTIONS | OPTION_REALTIME | OPTION_JOBS | OPTION_JUNIT | OPTION_EXPECT, command_run},
    {"serve", "", "be the daemon: an ordinary network that runs cases on request",
     DAEMON_OPTIONS | OPTION_SOCKET, command_serve},
    {"ctl", "ORDER...",
     "talk to the daemon: status, run, cancel, answer, reload, page, call, release",
     OPTION_CONFIG | OPTION_SOCKET | OPTION_JSON | OPTION_DETACH | OPTION_AIR | OPTION_SEED |
         OPTION_FAULT | OPTION_HABIT | OPTION_VERBOSE | OPTION_REALTIME | OPTION_JUNIT |
         OPTION_EXPECT,
     command_ctl},
    {"list", "[CASE...]", "list the cases", 0, command_list},
    {"faults", "", "list the reference mobile's named faults", 0, command_faults},
    {"habits", "", "list the real handsets' habits that it can take on", 0, command_habits},
    {"check", "", "validate a configuration and print it in full, without keys", OPTION_CONFIG,
     command_check},
    {"report", "", "write a run as a page of HTML", OPTION_DB | OPTION_OUTPUT | OPTION_RUN,
     command_report},
    {"messages", "", "print the reference of messages and their fields", 0, command_messages},
    {"decode", "FILE", "decode the broadcast channels of a SigMF or raw recording",
     OPTION_RATE | OPTION_ARFCN, command_decode},
    {"doctor", "", "try the USRPs and the handset, and say what to change", OPTION_CONFIG,
     command_doctor},
    {"mobile", "FILE...", "be the reference mobile on the air of virtual radios",
     OPTION_CONFIG | OPTION_SEED | OPTION_FAULT | OPTION_HABIT | OPTION_VERBOSE, command_mobile},
    {"bench", "[PART...]", "measure the signal path", OPTION_PEER, command_bench},
};

static void print_usage(FILE *out)
{
    fputs("usage: cellproof COMMAND [options]\n\n", out);
    for (size_t i = 0; i < ARRAY_LEN(commands); i++)
        fprintf(out, "  %-8s %-9s %s\n", commands[i].name, commands[i].arguments,
                commands[i].summary);
    fputs("\n`cellproof COMMAND --help` lists the options; `cellproof --version`, the version.\n"
          "Exit status: 0 all passed or skipped, 1 a case failed, 2 bad usage or configuration,\n"
          "3 none failed but one was inconclusive or an error.\n",
          out);
}

static int run_command(const struct command *command, int argc, char **argv, struct error *error)
{
    static struct options options;
    const int status = options_parse(argc, argv, command->options | OPTION_HELP, &options, error);
    if (status < 0)
        return status;
    if (options.given & OPTION_HELP) {
        printf("usage: cellproof %s [options] %s\n%s\n\n", command->name, command->arguments,
               command->summary);
        options_print_help(command->options | OPTION_HELP);
        return EXIT_SUCCESS;
    }
    if (options.argument_count && !command->arguments[0])
        return error_set(error, "`%s` takes no argument such as '%s'%s", command->name,
                         options.arguments[0],
                         command->options & OPTION_CONFIG ? "; name a configuration with -c" : "");
    return command->run(&options, error);
}

static int dispatch(int argc, char **argv, struct error *error)
{
    if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help")) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (!strcmp(argv[0], "--version")) {
        puts("cellproof " CELLPROOF_VERSION);
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; i < ARRAY_LEN(commands); i++) {
        if (!strcmp(argv[0], commands[i].name))
            return run_command(&commands[i], argc, argv, error);
    }
    return error_set(error, "there is no command '%s'; see `cellproof --help`", argv[0]);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_USAGE;
    }
    /* A reader that goes away, be it `head` or a handset's port, must not end a run. */
    signal(SIGPIPE, SIG_IGN);
    log_detect_journal();
    struct error error;
    const int status = dispatch(argc - 1, argv + 1, &error);
    if (status >= 0)
        return status;
    log_error("%s", error.text);
    return EXIT_BAD_USAGE;
}
