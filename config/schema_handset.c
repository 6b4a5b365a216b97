/* The `handset` section. */
#include <string.h>

#include "config/schema.h"
#include "util/text.h"

static const struct key command_keys[] = {
#define X(action) {KEY(config_commands, action, VALUE_TEXT, NULL)},
    CONFIG_ACTIONS(X)
#undef X
        {0},
};

static const struct key handset_keys[] = {
    {KEY(config_handset, control, VALUE_CHOICE, NULL), CHOICES("mobile", "at", "vty", "operator")},
    {KEY(config_handset, device, VALUE_TEXT, NULL)},
    {KEY(config_handset, baud, VALUE_INTEGER, "115200"), RANGE(9600, 921600)},
    {KEY(config_handset, address, VALUE_TEXT, "127.0.0.1")},
    {KEY(config_handset, port, VALUE_INTEGER, "4247"), RANGE(1, 65535)},
    {KEY(config_handset, imsi, VALUE_DIGITS, NULL), RANGE(6, 15)},
    {KEY(config_handset, pin, VALUE_PIN, NULL), RANGE(4, 8)},
    {KEY(config_handset, clock, VALUE_CHOICE, "local"), CHOICES("local", "utc")},
    {KEY(config_handset, model, VALUE_TEXT, NULL)},
    {KEY(config_handset, firmware, VALUE_TEXT, NULL)},
    {KEY(config_handset, imei, VALUE_DIGITS, "001010000000016"), RANGE(14, 15)},
    {KEY(config_handset, software_version, VALUE_DIGITS, "01"), RANGE(2, 2)},
    {KEY(config_handset, cipher, VALUE_CHOICE, "a5/1"), CHOICES("a5/1", "a5/3", "a5/0")},
    {KEY(config_handset, umts_cipher, VALUE_CHOICE, "uea1"), CHOICES("uea1", "uea0")},
    {KEY(config_handset, revision, VALUE_INTEGER, "2"), RANGE(0, 2)},
    {KEY(config_handset, early_classmark, VALUE_BOOLEAN, "true")},
    {KEY(config_handset, power_class_900, VALUE_INTEGER, "4"), RANGE(2, 5)},
    {KEY(config_handset, power_class_1800, VALUE_INTEGER, "1"), RANGE(1, 3)},
    {KEY(config_handset, dtmf_characters, VALUE_TEXT, "0123456789#*ABCD")},
    {KEY(config_handset, boot_time, VALUE_REAL, NULL), RANGE(0, 300)},
    {KEY(config_handset, settle_time, VALUE_REAL, NULL), RANGE(0, 60)},
    {KEY(config_handset, may_search_after_failure, VALUE_BOOLEAN, NULL)},
    {KEY(config_handset, pics, VALUE_MAPPING, NULL), .section = &config_pics_section},
    {KEY(config_handset, commands, VALUE_MAPPING, NULL), SECTION(command_keys)},
    {0},
};

static int finish_control(struct reader *reader, struct config_handset *handset)
{
    const enum radio_type radio = reader_config(reader)->radios[0].type;
    if (!reader_given(reader, "control"))
        handset->control = radio == RADIO_SIM   ? CONTROL_MOBILE
                           : radio == RADIO_TRX ? CONTROL_VTY
                           : handset->device[0] ? CONTROL_AT
                                                : CONTROL_OPERATOR;
    const bool reference = handset->control == CONTROL_MOBILE;
    if (radio == RADIO_SIM && !reference)
        return reader_fail(reader, "control",
                           "only the reference mobile hears a sim radio; use control: mobile");
    if (radio == RADIO_TRX && reference)
        return reader_fail(reader, "control", "the reference mobile needs a radio of type sim");
    const bool serial = handset->control == CONTROL_AT || (reference && radio == RADIO_UHD);
    if (serial && !handset->device[0])
        return reader_fail(reader, "control", "name the serial port, as in device: /dev/ttyUSB2");
    if (!IS_ONE_OF(handset->baud, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600))
        return reader_fail(reader, "baud", "use a standard rate, such as 115200");

    if (!reader_given(reader, "boot_time"))
        handset->boot_time = reference ? 8 : 30;
    if (!reader_given(reader, "settle_time"))
        handset->settle_time = reference ? 0.5 : 5;
    /* The classmark tells only of a handset from before R99 that it is older than Release 10. */
    if (!reader_given(reader, "may_search_after_failure"))
        handset->may_search_after_failure = !reference && handset->revision == 2;
    return 0;
}

static int finish_handset(struct reader *reader, void *object)
{
    struct config_handset *handset = object;
    const struct config *config = reader_config(reader);
    if (!reader_given(reader, "imsi"))
        TEXT_COPY(handset->imsi, config->subscribers[0].imsi);
    if (!config_handset_subscriber(config))
        return reader_fail(reader, "imsi", "%s is not among the subscribers; add it there",
                           handset->imsi);
    if (handset->cipher == CIPHER_A5_3 && !handset->pics[PICS_A5_3])
        return reader_fail(reader, "cipher", "the PICS says TSPC_Feat_A53: false; use a5/1");
    return finish_control(reader, handset);
}

const struct section config_handset_section = {handset_keys, finish_handset};

const struct config_subscriber *config_handset_subscriber(const struct config *config)
{
    for (size_t i = 0; i < config->subscriber_count; i++) {
        if (strcmp(config->subscribers[i].imsi, config->handset.imsi) == 0)
            return &config->subscribers[i];
    }
    return NULL;
}
