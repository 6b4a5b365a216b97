#include "daemon/control/request.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/catalogue.h"

const char *const request_command_names[] = {"status", "run",  "cancel",  "answer", "reload",
                                             "page",   "call", "release", NULL};
const char *const request_answer_names[] = {
    [OPERATOR_YES] = "yes", [OPERATOR_NO] = "no", [OPERATOR_ABSENT] = "absent", NULL};

/* The place of a string among `names`, or an error. */
static int read_choice(const char *key, const json_t *value, const char *const *names,
                       struct error *error)
{
    char buffer[128];
    struct text choices = TEXT_IN(buffer);
    for (int i = 0; names[i]; i++) {
        if (json_is_string(value) && strcmp(json_string_value(value), names[i]) == 0)
            return i;
        text_add(&choices, "%s%s", i ? ", " : "", names[i]);
    }
    return error_set(error, "\"%s\" must be one of %s", key, buffer);
}

static int read_cases(const json_t *list, struct request *request, struct error *error)
{
    if (json_array_size(list) == 0 || json_array_size(list) > REQUEST_MAX_CASES)
        return error_set(error, "\"cases\" must be a list of 1 to %d", REQUEST_MAX_CASES);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *entry = json_array_get(list, i);
        const char *name = json_string_value(entry);
        const char *source = NULL;
        const bool read =
            name || json_unpack(entry, "{s:s, s:s!}", "file", &name, "source", &source) == 0;
        /* A client may run what it can read itself, not what the daemon can. */
        if (!read || catalogue_is_file(name) != (source != NULL))
            return error_set(error, "a case is an id or a clause, or {\"file\": \"NAME.lua\", "
                                    "\"source\": TEXT}");
        request->names[i] = must_strdup(name);
        request->sources[i] = source ? must_strdup(source) : NULL;
        request->case_count++;
    }
    return 0;
}

/* `kind` is "fault" or "habit". */
static int read_conduct(const char *kind, const json_t *list, struct run_settings *settings,
                        int (*add)(struct run_settings *, const char *, struct error *),
                        struct error *error)
{
    int status = json_is_array(list) ? 0 : error_set(error, "\"%ss\" must be a list", kind);
    for (size_t i = 0; status == 0 && i < json_array_size(list); i++) {
        const char *text = json_string_value(json_array_get(list, i));
        status =
            text ? add(settings, text, error) : error_set(error, "a %s must be a string", kind);
    }
    return status;
}

static int read_faults(const json_t *list, struct request *request, struct error *error)
{
    return read_conduct("fault", list, &request->settings, run_settings_add_fault, error);
}

static int read_habits(const json_t *list, struct request *request, struct error *error)
{
    return read_conduct("habit", list, &request->settings, run_settings_add_habit, error);
}

static int read_air(const json_t *value, struct request *request, struct error *error)
{
    if (!json_is_string(value))
        return error_set(error, "\"air\" must be iq or bits");
    return run_settings_set_air(&request->settings, json_string_value(value), error);
}

static int read_answer(const json_t *value, struct request *request, struct error *error)
{
    const int answer = read_choice("answer", value, request_answer_names, error);
    if (answer >= 0)
        request->answer = (enum operator_answer)answer;
    return answer < 0 ? answer : 0;
}

enum member_kind {
    MEMBER_OWN,
    MEMBER_FLAG,
    MEMBER_COUNT,  /* 64 bits, from 0 */
    MEMBER_DIGITS, /* as `subscriber` */
};

#define AT(member) .offset = offsetof(struct request, member)
#define OF(command) (1U << REQUEST_##command)

static const struct member {
    const char *key;
    unsigned commands;
    enum member_kind kind;
    size_t offset;
    int (*read)(const json_t *value, struct request *request, struct error *error);
    bool required;
} members[] = {
    {"cases", OF(RUN), .read = read_cases, .required = true},
    {"faults", OF(RUN), .read = read_faults},
    {"habits", OF(RUN), .read = read_habits},
    {"air", OF(RUN), .read = read_air},
    {"seed", OF(RUN), MEMBER_COUNT, AT(settings.seed)},
    {"realtime", OF(RUN), MEMBER_FLAG, AT(settings.realtime)},
    {"verbose", OF(RUN), MEMBER_FLAG, AT(settings.verbose)},
    {"detach", OF(RUN), MEMBER_FLAG, AT(detach)},
    {"job", OF(CANCEL), MEMBER_COUNT, AT(job)},
    {"all", OF(CANCEL), MEMBER_FLAG, AT(all)},
    {"answer", OF(ANSWER), .read = read_answer, .required = true},
    {"question", OF(ANSWER), MEMBER_COUNT, AT(question)},
    {"subscriber", OF(PAGE) | OF(CALL) | OF(RELEASE), MEMBER_DIGITS, AT(subscriber),
     .required = true},
    {"number", OF(CALL), MEMBER_DIGITS, AT(number)},
};

static int read_member(const struct member *member, const json_t *value, struct request *request,
                       struct error *error)
{
    void *out = (char *)request + member->offset;
    const char *text = json_string_value(value);
    switch (member->kind) {
    case MEMBER_FLAG:
        *(bool *)out = json_is_true(value);
        return json_is_boolean(value)
                   ? 0
                   : error_set(error, "\"%s\" must be true or false", member->key);
    case MEMBER_COUNT:
        *(int64_t *)out = json_integer_value(value);
        return json_is_integer(value) && json_integer_value(value) >= 0
                   ? 0
                   : error_set(error, "\"%s\" must be a whole number from 0", member->key);
    case MEMBER_DIGITS:
        if (text && text[0] && text_is_digits(text) &&
            text_copy(out, sizeof(request->subscriber), text))
            return 0;
        return error_set(error, "\"%s\" must be a string of 1 to 15 digits", member->key);
    default:
        return member->read(value, request, error);
    }
}

static int read_object(json_t *object, struct request *request, struct error *error)
{
    const int command =
        read_choice("command", json_object_get(object, "command"), request_command_names, error);
    if (command < 0)
        return command;
    request->command = (enum request_command)command;
    const char *name = request_command_names[command];
    json_object_del(object, "command");

    for (const struct member *member = members; member < members + ARRAY_LEN(members); member++) {
        if (!(member->commands & 1U << command))
            continue;
        const json_t *value = json_object_get(object, member->key);
        if (!value && member->required)
            return error_set(error, "`%s` needs \"%s\"", name, member->key);
        if (value && read_member(member, value, request, error) < 0)
            return -EINVAL;
        json_object_del(object, member->key);
    }
    const char *unknown = json_object_iter_key(json_object_iter(object));
    return unknown ? error_set(error, "`%s` does not take \"%.64s\"", name, unknown) : 0;
}

int request_parse(const char *line, size_t length, struct request *request, struct error *error)
{
    *request = (struct request){.settings.seed = 1};
    if (length > REQUEST_MAX_BYTES)
        return error_set(error, "a request may have up to %d KiB", REQUEST_MAX_BYTES >> 10);
    json_error_t problem;
    json_t *object = json_loadb(line, length, JSON_REJECT_DUPLICATES, &problem);
    if (!object)
        return error_set(error, "the request is not JSON: %s", problem.text);
    const int status = json_is_object(object)
                           ? read_object(object, request, error)
                           : error_set(error, "the request must be a JSON object");
    json_decref(object);
    return status;
}

void request_free(struct request *request)
{
    for (size_t i = 0; i < request->case_count; i++) {
        free(request->names[i]);
        free(request->sources[i]);
    }
    request->case_count = 0;
}
