/* `list`, `faults`, `habits`, `check` and `report`: commands that only tell. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

#include "daemon/catalogue.h"
#include "daemon/commands/commands.h"
#include "daemon/output/report.h"
#include "l3/script/controller.h"

static int print_titles(const char *scripts, const struct case_list *cases, struct error *error)
{
    struct config *config = config_load(NULL, error);
    if (!config)
        return -EINVAL;
    struct air_clock clock;
    air_clock_init(&clock);
    struct controller *controller = controller_create(
        &(struct controller_params){.clock = &clock, .config = config, .scripts = scripts});

    int status = 0;
    for (size_t i = 0; status == 0 && i < cases->count; i++) {
        char title[RECORD_TEXT_SIZE];
        status =
            controller_read_title(controller, cases->entries[i].path, title, sizeof(title), error);
        char buffer[4 * (PATH_MAX + sizeof(title))];
        struct text line = TEXT_IN(buffer);
        text_add_printable(&line, cases->entries[i].id);
        text_add(&line, "\t");
        text_add_printable(&line, status == 0 ? title : "");
        if (status == 0)
            puts(buffer);
    }
    controller_destroy(controller);
    free(config);
    return status;
}

int command_list(const struct options *options, struct error *error)
{
    char scripts[PATH_MAX];
    char *everything[] = {"all"};
    const bool named = options->argument_count > 0;
    struct case_list cases = {0};
    int status = catalogue_find_scripts(scripts, sizeof(scripts), error);
    if (status == 0)
        status = catalogue_select(scripts, named ? options->arguments : everything,
                                  named ? options->argument_count : 1, &cases, error);
    if (status == 0)
        status = print_titles(scripts, &cases, error);
    case_list_free(&cases);
    return status;
}

int command_faults(const struct options *options, struct error *error)
{
    (void)options;
    (void)error;
    for (enum named_fault fault = 0; fault < NAMED_FAULT_COUNT; fault++)
        printf("%s\t%s\n", named_faults[fault].name, named_faults[fault].breaks);
    return EXIT_SUCCESS;
}

int command_habits(const struct options *options, struct error *error)
{
    (void)options;
    (void)error;
    for (const struct habit_spec *spec = habit_specs; spec < habit_specs + HABIT_COUNT; spec++) {
        printf("%s\t%s", spec->name, spec->does);
        if (spec->value_name)
            printf(" (%s=%s; %u by default)", spec->name, spec->value_name, spec->usual);
        putchar('\n');
    }
    return EXIT_SUCCESS;
}

int command_check(const struct options *options, struct error *error)
{
    struct config *config = config_load(options->config, error);
    if (!config)
        return -EINVAL;
    config_print(config, stdout);
    free(config);
    return EXIT_SUCCESS;
}

int command_report(const struct options *options, struct error *error)
{
    if (!options->output)
        return error_set(error, "name the file to write with -o, as in -o report.html");
    return report_write(options->database, options->run, options->output, error);
}
