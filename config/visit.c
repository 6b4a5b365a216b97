/* The effective configuration, for scripts, for the database and for `cellproof check`. */
#include <string.h>

#include "config/schema.h"
#include "util/text.h"

struct walk {
    const struct config_visitor *visitor;
    void *context;
};

static void visit_section(const struct walk *walk, const struct section *section,
                          const char *object);

static void visit_mapping(const struct walk *walk, const char *name, const struct section *section,
                          const char *object)
{
    walk->visitor->open(walk->context, name, false);
    visit_section(walk, section, object);
    walk->visitor->close(walk->context, false);
}

static void visit_integer(const struct walk *walk, const struct key *key, const char *name,
                          int value)
{
    if (key->choices)
        walk->visitor->text(walk->context, name, key->choices[value]);
    else
        walk->visitor->number(walk->context, name, value);
}

static void visit_list(const struct walk *walk, const struct key *key, const char *object)
{
    walk->visitor->open(walk->context, key->name, true);
    if (key->type == VALUE_MAPPINGS) {
        const size_t *count = (const void *)(object + key->count_offset);
        for (size_t i = 0; i < *count; i++)
            visit_mapping(walk, NULL, key->section, object + key->offset + i * key->size);
    } else {
        const struct config_numbers *numbers = (const void *)(object + key->offset);
        for (size_t i = 0; i < numbers->count; i++)
            visit_integer(walk, key, NULL, numbers->values[i]);
    }
    walk->visitor->close(walk->context, true);
}

static void visit_words(const struct walk *walk, const char *name, const char *words)
{
    walk->visitor->open(walk->context, name, true);
    while (*words) {
        char word[CONFIG_TEXT_SIZE];
        const size_t length = strcspn(words, "\n");
        snprintf(word, sizeof(word), "%.*s", (int)length, words);
        walk->visitor->text(walk->context, NULL, word);
        words += length + (words[length] == '\n');
    }
    walk->visitor->close(walk->context, true);
}

static void visit_section(const struct walk *walk, const struct section *section,
                          const char *object)
{
    for (const struct key *key = section->keys; key->name; key++) {
        const void *member = object + key->offset;
        switch (key->type) {
        case VALUE_BOOLEAN:
            walk->visitor->boolean(walk->context, key->name, *(const bool *)member);
            break;
        case VALUE_INTEGER:
        case VALUE_CHOICE:
            visit_integer(walk, key, key->name, *(const int *)member);
            break;
        case VALUE_REAL:
            walk->visitor->number(walk->context, key->name, *(const double *)member);
            break;
        case VALUE_TEXT:
        case VALUE_DIGITS:
            if (*(const char *)member)
                walk->visitor->text(walk->context, key->name, member);
            break;
        case VALUE_WORDS:
            if (*(const char *)member)
                visit_words(walk, key->name, member);
            break;
        case VALUE_SECRET:
        case VALUE_PIN:
            break;
        case VALUE_MAPPING:
            visit_mapping(walk, key->name, key->section, member);
            break;
        default:
            visit_list(walk, key, object);
        }
    }
}

void config_visit(const struct config *config, const struct config_visitor *visitor, void *context)
{
    visit_section(&(struct walk){visitor, context}, &config_root, (const char *)config);
}

/* Mappings are printed as blocks, and lists of scalars on one line. */
struct printer {
    FILE *out;
    int indent;
    bool entry_starts; /* the next key is the first of a list's entry */
    bool list_open;    /* a list's key has been printed, and its line is not ended */
    size_t list_length;
};

static void start_value(struct printer *printer, const char *name)
{
    if (!name) {
        fputs(printer->list_length++ ? ", " : " [", printer->out);
        return;
    }
    const char *dash = printer->entry_starts ? "- " : "";
    fprintf(printer->out, "%*s%s:", printer->indent, dash, name);
    printer->entry_starts = false;
}

static void print_scalar(struct printer *printer, const char *name, const char *value)
{
    start_value(printer, name);
    fprintf(printer->out, name ? " %s\n" : "%s", value);
}

static void print_open(void *context, const char *name, bool list)
{
    struct printer *printer = context;
    if (name)
        start_value(printer, name);
    if (!list && (name || printer->list_open))
        fputc('\n', printer->out);
    printer->entry_starts = !name;
    printer->list_open = list;
    printer->list_length = 0;
    printer->indent += 2;
}

static void print_close(void *context, bool list)
{
    struct printer *printer = context;
    if (list && printer->list_open)
        fputs(printer->list_length ? "]\n" : " []\n", printer->out);
    printer->list_open = false;
    printer->indent -= 2;
}

static void print_boolean(void *context, const char *name, bool value)
{
    print_scalar(context, name, value ? "true" : "false");
}

static void print_number(void *context, const char *name, double value)
{
    char text[32];
    snprintf(text, sizeof(text), "%.10g", value);
    print_scalar(context, name, text);
}

static void print_text(void *context, const char *name, const char *value)
{
    const char *plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-/_.";
    char buffer[8 * CONFIG_TEXT_SIZE];
    struct text quoted = TEXT_IN(buffer);
    text_add_json(&quoted, value);
    const bool word = value[0] >= 'A' && !value[strspn(value, plain)];
    print_scalar(context, name, word ? value : buffer);
}

void config_print(const struct config *config, FILE *out)
{
    static const struct config_visitor visitor = {print_open, print_close, print_boolean,
                                                  print_number, print_text};
    config_visit(config, &visitor, &(struct printer){.out = out});
}
