/* Walks a YAML document along the schema, and says where it is wrong. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "config/document.h"
#include "config/schema.h"
#include "util/text.h"

enum {
    MAX_KEYS = 64,   /* in a section */
    MAX_MERGES = 16, /* mappings merged into one with "<<", however they are nested */
};

/* A mapping being read. */
struct reader {
    const char *file;
    yaml_document_t *document;
    struct config *config;
    struct error *error;

    const struct section *section;
    void *object;
    const yaml_node_t *node; /* NULL where the file leaves the mapping out */
    size_t index;
    char path[128];
    const yaml_node_t *values[MAX_KEYS];
};

static int read_mapping(const struct reader *parent, const struct section *section,
                        const char *name, const yaml_node_t *node, void *object, size_t index);

static int fail_at(const struct reader *reader, const yaml_node_t *node, const char *key,
                   const char *problem)
{
    const yaml_mark_t mark = node ? node->start_mark : (yaml_mark_t){0};
    const char *path = reader->path;
    return error_set(reader->error, "%s:%zu:%zu: %s%s%s%s%s", reader->file, mark.line + 1,
                     mark.column + 1, path, path[0] && key[0] ? "." : "", key,
                     path[0] || key[0] ? ": " : "", problem);
}

static const struct key *find_key(const struct section *section, const char *name)
{
    for (const struct key *key = section->keys; key->name; key++) {
        if (strcmp(key->name, name) == 0)
            return key;
    }
    return NULL;
}

static const yaml_node_t *value_of(const struct reader *reader, const char *name)
{
    return reader->values[find_key(reader->section, name) - reader->section->keys];
}

bool reader_given(const struct reader *reader, const char *key)
{
    return value_of(reader, key) != NULL;
}

size_t reader_index(const struct reader *reader)
{
    return reader->index;
}

struct config *reader_config(const struct reader *reader)
{
    return reader->config;
}

int reader_fail(struct reader *reader, const char *key, const char *format, ...)
{
    char problem[512];
    va_list args;
    va_start(args, format);
    vsnprintf(problem, sizeof(problem), format, args);
    va_end(args);
    return fail_at(reader, reader_given(reader, key) ? value_of(reader, key) : reader->node, key,
                   problem);
}

static const yaml_node_t *node_at(const struct reader *reader, int id)
{
    return yaml_document_get_node(reader->document, id);
}

/* NULL unless the node is a scalar without a NUL in it. */
static const char *text_of(const yaml_node_t *node)
{
    if (node->type != YAML_SCALAR_NODE)
        return NULL;
    const char *text = (const char *)node->data.scalar.value;
    return strlen(text) == node->data.scalar.length ? text : NULL;
}

static bool is_empty(const yaml_node_t *node)
{
    return !node || (text_of(node) && !text_of(node)[0]);
}

static int fail_unknown_key(const struct reader *reader, const yaml_node_t *node, const char *name)
{
    struct suggestion suggestion = {.word = name};
    char buffer[768];
    struct text problem = TEXT_IN(buffer);
    for (const struct key *key = reader->section->keys; key->name; key++)
        suggestion_offer(&suggestion, key->name);
    if (suggestion.best[0]) {
        text_add(&problem, "unknown key; did you mean %s?", suggestion.best);
    } else {
        text_add(&problem, "unknown key; the keys here are");
        for (const struct key *key = reader->section->keys; key->name; key++)
            text_add(&problem, " %s%s", key->name, key[1].name ? "," : "");
    }
    /* A secret with its colon forgotten must not be echoed as a key. */
    char shown[40];
    text_copy(shown, (size_t)min_i64((int64_t)strcspn(name, " :=") + 1, sizeof(shown)), name);
    return fail_at(reader, node, shown, buffer);
}

/* Mappings still to be read; the first to give a key wins, as YAML's merge key demands. */
struct merges {
    size_t count;
    const yaml_node_t *nodes[MAX_MERGES];
};

static int add_merge(const struct reader *reader, struct merges *merges, const yaml_node_t *node)
{
    if (node->type != YAML_MAPPING_NODE)
        return fail_at(reader, node, "", "this must be a mapping of 'key: value' lines");
    if (merges->count == MAX_MERGES)
        return fail_at(reader, node, "<<", "more than 16 mappings are merged here");
    merges->nodes[merges->count++] = node;
    return 0;
}

static int add_merges(const struct reader *reader, struct merges *merges, const yaml_node_t *node)
{
    if (node->type != YAML_SEQUENCE_NODE)
        return add_merge(reader, merges, node);
    int status = 0;
    const yaml_node_item_t *item = node->data.sequence.items.start;
    for (; status == 0 && item < node->data.sequence.items.top; item++)
        status = add_merge(reader, merges, node_at(reader, *item));
    return status;
}

static int collect_pairs(struct reader *reader, const yaml_node_t *mapping, struct merges *merges)
{
    bool seen[MAX_KEYS] = {0};
    const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
    for (; pair < mapping->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name_node = node_at(reader, pair->key);
        const char *name = text_of(name_node);
        if (!name)
            return fail_at(reader, name_node, "", "a key must be a plain word");
        if (strcmp(name, "<<") == 0) {
            const int status = add_merges(reader, merges, node_at(reader, pair->value));
            if (status < 0)
                return status;
            continue;
        }
        const struct key *key = find_key(reader->section, name);
        if (!key)
            return fail_unknown_key(reader, name_node, name);
        const size_t index = (size_t)(key - reader->section->keys);
        if (seen[index])
            return fail_at(reader, name_node, name, "this key is given twice; remove one");
        seen[index] = true;
        if (!reader->values[index])
            reader->values[index] = node_at(reader, pair->value);
    }
    return 0;
}

static int read_scalar(const struct reader *reader, const struct key *key, enum value_type type,
                       const yaml_node_t *node, void *out)
{
    const char *text = node ? text_of(node) : key->fallback;
    if (!text)
        return node ? fail_at(reader, node, key->name, "this must be a single value") : 0;
    struct error problem;
    if (scalar_parse(key, type, text, out, &problem) < 0)
        return fail_at(reader, node, key->name, problem.text);
    return 0;
}

static size_t length_of(const yaml_node_t *list)
{
    return (size_t)(list->data.sequence.items.top - list->data.sequence.items.start);
}

static int read_numbers(const struct reader *reader, const struct key *key, const yaml_node_t *node,
                        struct config_numbers *numbers)
{
    if (!node)
        return 0;
    if (node->type != YAML_SEQUENCE_NODE || length_of(node) > CONFIG_MAX_NUMBERS)
        return fail_at(reader, node, key->name, "this must be a list, as in [a, b], of up to 64");
    int status = 0;
    for (size_t i = 0; status == 0 && i < length_of(node); i++)
        status = read_scalar(reader, key, key->type == VALUE_CHOICES ? VALUE_CHOICE : VALUE_INTEGER,
                             node_at(reader, node->data.sequence.items.start[i]),
                             &numbers->values[numbers->count++]);
    return status;
}

static int add_word(const struct reader *reader, const struct key *key, const yaml_node_t *node,
                    struct text *words)
{
    char word[CONFIG_TEXT_SIZE] = "";
    const struct key as_text = {.name = key->name, .size = sizeof(word)};
    const int status = read_scalar(reader, &as_text, VALUE_TEXT, node, word);
    if (status < 0)
        return status;
    if (!word[0] || strchr(word, '\n'))
        return fail_at(reader, node, key->name, "each entry must be one line of text");
    text_add(words, "%s%s", words->length ? "\n" : "", word);
    return words->overflow ? fail_at(reader, node, key->name, "this list is too long") : 0;
}

static int read_words(const struct reader *reader, const struct key *key, const yaml_node_t *node,
                      char *member)
{
    struct text words = text_in(member, key->size);
    if (is_empty(node))
        return 0;
    if (node->type != YAML_SEQUENCE_NODE)
        return add_word(reader, key, node, &words);
    int status = 0;
    for (size_t i = 0; status == 0 && i < length_of(node); i++)
        status = add_word(reader, key, node_at(reader, node->data.sequence.items.start[i]), &words);
    return status;
}

static int add_element(const struct reader *reader, const struct key *key, const yaml_node_t *node)
{
    char *const base = reader->object;
    size_t *count = (size_t *)(void *)(base + key->count_offset);
    const size_t index = (*count)++;
    char name[64];
    snprintf(name, sizeof(name), "%s[%zu]", key->name, index);
    return read_mapping(reader, key->section, name, node, base + key->offset + index * key->size,
                        index);
}

int reader_add_default(struct reader *reader, const char *list)
{
    return add_element(reader, find_key(reader->section, list), NULL);
}

static int read_list(const struct reader *reader, const struct key *key, const yaml_node_t *node)
{
    if (!node)
        return add_element(reader, key, NULL);
    if (node->type != YAML_SEQUENCE_NODE)
        return fail_at(reader, node, key->name, "this must be a list; start each entry with '- '");
    if (length_of(node) == 0 || (double)length_of(node) > key->max) {
        char problem[64];
        snprintf(problem, sizeof(problem), "list at least 1 and at most %g", key->max);
        return fail_at(reader, node, key->name, problem);
    }
    int status = 0;
    for (size_t i = 0; status == 0 && i < length_of(node); i++)
        status = add_element(reader, key, node_at(reader, node->data.sequence.items.start[i]));
    return status;
}

static int read_value(const struct reader *reader, const struct key *key, const yaml_node_t *node)
{
    void *member = (char *)reader->object + key->offset;
    switch (key->type) {
    case VALUE_MAPPING:
        return read_mapping(reader, key->section, key->name, node, member, 0);
    case VALUE_MAPPINGS:
        return read_list(reader, key, node);
    case VALUE_WORDS:
        return read_words(reader, key, node, member);
    case VALUE_INTEGERS:
    case VALUE_CHOICES:
        return read_numbers(reader, key, node, member);
    default:
        return read_scalar(reader, key, key->type, node, member);
    }
}

static int read_mapping(const struct reader *parent, const struct section *section,
                        const char *name, const yaml_node_t *node, void *object, size_t index)
{
    struct reader reader = {
        .file = parent->file,
        .document = parent->document,
        .config = parent->config,
        .error = parent->error,
        .section = section,
        .object = object,
        .node = node,
        .index = index,
    };
    struct text path = TEXT_IN(reader.path);
    text_add(&path, "%s%s%s", parent->path, parent->path[0] ? "." : "", name);

    struct merges merges = {0};
    int status = is_empty(node) ? 0 : add_merge(&reader, &merges, node);
    for (size_t i = 0; status == 0 && i < merges.count; i++)
        status = collect_pairs(&reader, merges.nodes[i], &merges);
    for (size_t i = 0; status == 0 && section->keys[i].name; i++)
        status = read_value(&reader, &section->keys[i], reader.values[i]);
    return status == 0 && section->finish ? section->finish(&reader, object) : status;
}

struct config *config_parse(const char *name, const uint8_t *bytes, size_t length,
                            struct error *error)
{
    yaml_document_t document;
    if (document_parse(name, bytes, length, &document, error) < 0)
        return NULL;
    /* More likely a failed export than a wish for the simulated bench */
    if (!yaml_document_get_root_node(&document)) {
        error_set(error, "%s: the file is empty; for the simulated bench, leave out -c", name);
        yaml_document_delete(&document);
        return NULL;
    }
    struct config *config = must_alloc(sizeof(*config));
    const struct reader top = {
        .file = name, .document = &document, .config = config, .error = error};
    const int status =
        read_mapping(&top, &config_root, "", yaml_document_get_root_node(&document), config, 0);
    yaml_document_delete(&document);
    if (status == 0)
        return config;
    free(config);
    return NULL;
}

struct config *config_load(const char *path, struct error *error)
{
    if (!path)
        return config_parse("built-in bench", (const uint8_t *)"{}", 2, error);
    FILE *file = fopen(path, "rb");
    if (!file) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    uint8_t *bytes = must_alloc(DOCUMENT_MAX_BYTES + 1);
    const size_t length = fread(bytes, 1, DOCUMENT_MAX_BYTES + 1, file);
    struct config *config = NULL;
    if (ferror(file))
        error_set(error, "%s: %s", path, strerror(errno));
    else
        config = config_parse(path, bytes, length, error);
    free(bytes);
    fclose(file);
    return config;
}
