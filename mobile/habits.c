#include "mobile/habits.h"

#include <string.h>

#include "util/text.h"

const struct habit_spec habit_specs[] = {
#define X(identifier, name, value_name, usual, largest, does) \
    {name, value_name, usual, largest, does},
    MOBILE_HABITS(X)
#undef X
};

static void add_all(struct habit_set *habits)
{
    for (enum habit habit = 0; habit < HABIT_COUNT; habit++) {
        if (!habits->values[habit])
            habits->values[habit] = habit_specs[habit].usual;
    }
}

static int add_one(struct habit_set *habits, enum habit habit, const char *value,
                   struct error *error)
{
    const struct habit_spec *spec = &habit_specs[habit];
    int64_t number = spec->usual;
    if (value && !spec->value_name)
        return error_set(error, "%s takes no value", spec->name);
    if (value && (!text_parse_integer(value, &number) || number < 0 || number > spec->largest))
        return error_set(error, "%s takes a whole number from 0 to %u, as in %s", spec->name,
                         spec->largest, habit_format(habit, spec->usual).text);
    habits->values[habit] = (unsigned)number;
    return 0;
}

static int add_habit(struct habit_set *habits, const char *text, struct error *error)
{
    if (strcmp(text, "all") == 0) {
        add_all(habits);
        return 0;
    }
    const char *equals = strchr(text, '=');
    struct habit_text name;
    TEXT_COPY(name.text, text);
    name.text[strcspn(name.text, "=")] = '\0';

    struct suggestion suggestion = {.word = name.text};
    for (enum habit habit = 0; habit < HABIT_COUNT; habit++) {
        if (strcmp(name.text, habit_specs[habit].name) == 0)
            return add_one(habits, habit, equals ? equals + 1 : NULL, error);
        suggestion_offer(&suggestion, habit_specs[habit].name);
    }
    if (suggestion.best[0])
        return error_set(error, "there is no such habit; did you mean %s?", suggestion.best);
    return error_set(error, "use `all` or a name from `cellproof habits`");
}

int habit_set_add(struct habit_set *habits, const char *text, struct error *error)
{
    struct error reason;
    if (add_habit(habits, text, &reason) < 0)
        return error_set(error, "--habit '%s': %s", text, reason.text);
    return 0;
}

struct habit_text habit_format(enum habit habit, unsigned value)
{
    struct habit_text result;
    struct text text = TEXT_IN(result.text);
    text_add(&text, "%s", habit_specs[habit].name);
    if (habit_specs[habit].value_name)
        text_add(&text, "=%u", value);
    return result;
}
