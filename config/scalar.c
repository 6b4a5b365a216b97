/* Single values. Every scalar is read from its text, so YAML's guesses about types play no part. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "config/schema.h"
#include "util/text.h"

static int parse_boolean(const char *text, bool *out, struct error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < ARRAY_LEN(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *out = i % 2;
            return 0;
        }
    }
    return error_set(error, "'%s' is neither true nor false", text);
}

static int check_range(const struct key *key, const char *text, double value, struct error *error)
{
    if (value >= key->min && value <= key->max)
        return 0;
    return error_set(error, "%s is out of range; use %.10g to %.10g", text, key->min, key->max);
}

static int parse_integer(const struct key *key, const char *text, int *out, struct error *error)
{
    int64_t value = 0;
    if (!text_parse_integer(text, &value))
        return error_set(error, "'%s' is not a whole number; use %.10g to %.10g, without a unit",
                         text, key->min, key->max);
    *out = (int)clamp_i64(value, INT32_MIN, INT32_MAX);
    return check_range(key, text, (double)value, error);
}

static int parse_real(const struct key *key, const char *text, double *out, struct error *error)
{
    if (!text_parse_real(text, out))
        return error_set(error, "'%s' is not a number; use %g to %g, with a point and no unit",
                         text, key->min, key->max);
    return check_range(key, text, *out, error);
}

static int parse_choice(const struct key *key, const char *text, int *out, struct error *error)
{
    char buffer[256];
    struct text choices = TEXT_IN(buffer);
    for (int i = 0; key->choices[i]; i++) {
        if (strcasecmp(text, key->choices[i]) == 0) {
            *out = i;
            return 0;
        }
        text_add(&choices, "%s%s",
                 i == 0                ? ""
                 : key->choices[i + 1] ? ", "
                                       : " or ",
                 key->choices[i]);
    }
    return error_set(error, "'%s' is not known here; use %s", text, buffer);
}

static int parse_text(const struct key *key, const char *text, char *out, struct error *error)
{
    for (const char *next = text; *next; next++) {
        if (iscntrl((unsigned char)*next))
            return error_set(error, "this must be one line, without control characters");
    }
    if (!text_copy(out, key->size, text))
        return error_set(error, "this is too long; use up to %zu bytes", key->size - 1);
    return 0;
}

static int parse_digits(const struct key *key, const char *text, char *out, struct error *error)
{
    const double length = (double)strlen(text);
    if (text_is_digits(text) && length >= key->min && length <= key->max)
        return parse_text(key, text, out, error);
    if (key->min == key->max)
        return error_set(error, "'%s' is not %g digits; write any leading zeros", text, key->min);
    return error_set(error, "'%s' is not %g to %g digits; write any leading zeros", text, key->min,
                     key->max);
}

/* The message never repeats the value, which may be a key with one digit wrong. */
static int parse_secret(const struct key *key, const char *text, uint8_t *out, struct error *error)
{
    char buffer[2 * AUTH_KEY_BYTES + 1];
    struct text digits = TEXT_IN(buffer);
    size_t count = 0;
    for (bool word_start = true; *text; text++) {
        if (word_start && strncasecmp(text, "0x", 2) == 0) {
            text++;
            word_start = false;
            continue;
        }
        word_start = strchr(" :-", *text) != NULL;
        if (word_start)
            continue;
        if (!isxdigit((unsigned char)*text))
            return error_set(error, "digit %zu is not hexadecimal; use 0-9 and a-f", count + 1);
        text_add(&digits, "%c", *text);
        count++;
    }
    if (count != 2 * key->size)
        return error_set(error, "this has %zu hexadecimal digits; a key has %zu", count,
                         2 * key->size);
    text_parse_hex(buffer, out, key->size);
    return 0;
}

static int parse_pin(const struct key *key, const char *text, char *out, struct error *error)
{
    if (parse_digits(key, text, out, error) == 0)
        return 0;
    return error_set(error, "a PIN is %g to %g digits", key->min, key->max);
}

int scalar_parse(const struct key *key, enum value_type type, const char *text, void *out,
                 struct error *error)
{
    if (!text[0])
        return error_set(error, "there is no value; give one, or leave the key out");
    switch (type) {
    case VALUE_BOOLEAN:
        return parse_boolean(text, out, error);
    case VALUE_INTEGER:
        return parse_integer(key, text, out, error);
    case VALUE_REAL:
        return parse_real(key, text, out, error);
    case VALUE_CHOICE:
        return parse_choice(key, text, out, error);
    case VALUE_DIGITS:
        return parse_digits(key, text, out, error);
    case VALUE_SECRET:
        return parse_secret(key, text, out, error);
    case VALUE_PIN:
        return parse_pin(key, text, out, error);
    default:
        return parse_text(key, text, out, error);
    }
}
