/* The keys of the configuration as tables, and what the reader offers to the checks behind them. */
#pragma once

#include "config/config.h"

enum value_type {
    VALUE_BOOLEAN,
    VALUE_INTEGER,
    VALUE_REAL,
    VALUE_CHOICE, /* an enumeration, stored as an int */
    VALUE_TEXT,
    VALUE_DIGITS, /* `min` to `max` of them, kept as written */
    VALUE_SECRET, /* `size` octets in hexadecimal, never shown */
    VALUE_PIN,    /* as digits, but never shown */
    VALUE_WORDS,  /* one text or a list of them, stored one to a line */
    VALUE_INTEGERS,
    VALUE_CHOICES,
    VALUE_MAPPING,
    VALUE_MAPPINGS, /* up to `max` of them, `size` bytes apart, counted at `count_offset` */
};

struct reader;

struct section {
    const struct key *keys; /* up to one without a name */
    /* Fills in defaults that depend on other keys, and checks keys against each other. */
    int (*finish)(struct reader *reader, void *object);
};

struct key {
    const char *name;
    enum value_type type;
    size_t offset;
    size_t size;
    const char *fallback; /* as it would be written in the file */
    double min;
    double max;
    const char *const *choices; /* up to NULL */
    const struct section *section;
    size_t count_offset;
};

#define KEY_AT(owner, key, member, kind, initial)                            \
    .name = (key), .type = (kind), .offset = offsetof(struct owner, member), \
    .size = sizeof(((struct owner *)0)->member), .fallback = (initial)
#define KEY(owner, member, kind, initial) KEY_AT(owner, #member, member, kind, initial)
#define RANGE(low, high) .min = (low), .max = (high)
#define CHOICES(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define SECTION(...) .section = (&(const struct section){.keys = __VA_ARGS__})

static inline bool is_one_of(int value, const int *allowed, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (allowed[i] == value)
            return true;
    }
    return false;
}

#define IS_ONE_OF(value, ...) \
    is_one_of(value, (const int[]){__VA_ARGS__}, ARRAY_LEN(((const int[]){__VA_ARGS__})))

extern const struct section config_root;
extern const struct section config_subscriber_section;
extern const struct section config_handset_section;
extern const struct section config_pics_section;
extern const struct section config_ims_section;
extern const struct section config_umts_cell_section;
extern const struct section config_service_section;
extern const struct section config_packet_section;

int config_finish_addresses(struct reader *reader, struct config_addresses *addresses);
int config_check_t3212(struct reader *reader, int minutes);

/* schema_radios.c */
extern const struct key config_radio_keys[];
int config_finish_radio(struct reader *reader, void *object);
/* Gives each radio without a band the next band among the cells that has no radio, and its settings
 * there. */
void config_assign_bands(struct config *config);

/* For `finish`: about the mapping that it was called for. */
bool reader_given(const struct reader *reader, const char *key);
size_t reader_index(const struct reader *reader);
struct config *reader_config(const struct reader *reader);
int reader_fail(struct reader *reader, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);
/* Adds an element with every default to a list that the file left out. */
int reader_add_default(struct reader *reader, const char *list);

/* scalar.c. `out` is the key's member; the error says what would be right. */
int scalar_parse(const struct key *key, enum value_type type, const char *text, void *out,
                 struct error *error);
