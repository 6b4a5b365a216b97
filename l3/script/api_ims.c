/* `core`: SIP, its security associations, and the speech of a call. */
#include <errno.h>

#include "l3/ims/digest.h"
#include "l3/script/ims.h"

static struct script_ims *check_open(lua_State *lua)
{
    struct script_ims *ims = controller_of(lua)->ims;
    if (!ims->open)
        luaL_error(lua, "the SIP session has been closed");
    return ims;
}

static struct fields *check_fields(lua_State *lua, int index)
{
    struct fields *fields = &controller_of(lua)->fields;
    values_read_fields(lua, index, fields);
    return fields;
}

static struct ims_path check_path(lua_State *lua, int index)
{
    const struct fields *fields = check_fields(lua, index);
    struct ims_path path = {.own_port = (uint16_t)fields_number(fields, "own_port", 0),
                            .peer_port = (uint16_t)fields_number(fields, "peer_port", 0),
                            .spi = (uint32_t)fields_number(fields, "spi", 0)};
    luaL_argcheck(lua,
                  ip_address_parse(fields_text(fields, "own"), &path.own) &&
                      ip_address_parse(fields_text(fields, "peer"), &path.peer) &&
                      path.own.family == path.peer.family,
                  index, "a path has two addresses of one version");
    return path;
}

/* The name of the cell that the handset uses, or nil for the loopback socket. */
static int core_ims_open(lua_State *lua)
{
    struct controller *controller = controller_of(lua);
    struct script_ims *ims = controller->ims;
    script_ims_close(ims);
    ims->loopback = lua_isnoneornil(lua, 1);
    TEXT_COPY(ims->cell, luaL_optstring(lua, 1, ""));
    ims->rng = rng_stream(controller->params.seed, "ims");
    ims->open = true;
    return 0;
}

static int core_ims_close(lua_State *lua)
{
    script_ims_close(controller_of(lua)->ims);
    return 0;
}

/* With a name alone, it checks that. */
static int core_sip_field_kind(lua_State *lua)
{
    const char *name = luaL_checkstring(lua, 1);
    enum field_kind kind = FIELD_TEXT;
    struct error error;
    if (lua_isnoneornil(lua, 2) ? sip_init(&controller_of(lua)->ims->message, name, &error) < 0
                                : sip_field_kind(name, luaL_checkstring(lua, 2), &kind, &error) < 0)
        return values_raise(lua, &error);
    lua_pushstring(lua, kind == FIELD_TEXT ? "string" : "number");
    return 1;
}

/* A name, fields, a path, and whether it is a retransmission. Gives nil if it is too long. */
static int core_sip_send(lua_State *lua)
{
    struct script_ims *ims = check_open(lua);
    const struct ims_path path = check_path(lua, 3);
    const bool again = lua_toboolean(lua, 4);
    struct error error;
    if (sip_init(&ims->message, luaL_checkstring(lua, 1), &error) < 0)
        return values_raise(lua, &error);
    values_read_fields(lua, 2, &ims->message.fields);
    const int status = sip_encode(&ims->message, &error);
    if (status < 0)
        return status == -EMSGSIZE ? 0 : values_raise(lua, &error);
    lua_newtable(lua);
    if (!again)
        script_ims_add_message(lua, ims, ims->controller->params.clock->now, false);
    script_ims_send(ims, &path);
    return 1;
}

static size_t check_octets(lua_State *lua, int index, uint8_t *bytes, size_t size)
{
    const int length = text_parse_hex(luaL_checkstring(lua, index), bytes, size);
    luaL_argcheck(lua, length >= 0, index, "not hexadecimal, or too long");
    return (size_t)length;
}

static int core_sip_nonce(lua_State *lua)
{
    uint8_t bytes[AUTH_RAND_BYTES + AUTH_AUTN_BYTES];
    lua_pushstring(lua, digest_base64(bytes, check_octets(lua, 1, bytes, sizeof(bytes))).text);
    return 1;
}

static int core_sip_auts(lua_State *lua)
{
    uint8_t auts[AUTH_AUTS_BYTES];
    if (!digest_read_auts(luaL_checkstring(lua, 1), auts))
        return 0;
    values_push_hex(lua, auts, sizeof(auts));
    return 1;
}

/* A request's fields, its method and RES. */
static int core_sip_digest(lua_State *lua)
{
    uint8_t res[AUTH_MAX_RES_BYTES];
    const size_t length = check_octets(lua, 3, res, sizeof(res));
    lua_pushstring(
        lua, digest_response(check_fields(lua, 1), luaL_checkstring(lua, 2), res, length).text);
    return 1;
}

/* The two algorithms, IK, CK, the SPIs inward and outward, and the protected server port. */
static int core_sip_protect(lua_State *lua)
{
    struct script_ims *ims = check_open(lua);
    struct esp_association association = {
        .integrity = (enum esp_integrity)luaL_checkoption(lua, 1, NULL, esp_integrity_names),
        .cipher = (enum esp_cipher)luaL_checkoption(lua, 2, NULL, esp_cipher_names)};
    check_octets(lua, 3, association.ik, sizeof(association.ik));
    check_octets(lua, 4, association.ck, sizeof(association.ck));
    ims->inbound = ims->outbound = association;
    ims->inbound.spi = (uint32_t)luaL_checkinteger(lua, 5);
    ims->outbound.spi = (uint32_t)luaL_checkinteger(lua, 6);
    ims->protected_port = (uint16_t)luaL_checkinteger(lua, 7);
    return 0;
}

/* A path, a payload type and whether that is octet-aligned; or nothing, to stop. */
static int core_speech_connect(lua_State *lua)
{
    struct script_ims *ims = check_open(lua);
    struct ims_media *media = &ims->media;
    air_timer_stop(&media->timer);
    rtp_close(&media->stream);
    if (lua_isnoneornil(lua, 1))
        return 0;
    media->path = check_path(lua, 1);
    media->tone = 0;
    rtp_open(&media->stream,
             &(struct rtp_params){.payload_type = (unsigned)luaL_checkinteger(lua, 2) & 0x7f,
                                  .octet_aligned = lua_toboolean(lua, 3),
                                  .source = (uint32_t)rng_next(&ims->rng)});
    air_timer_start(&media->timer, 0);
    return 0;
}

static int core_speech_play(lua_State *lua)
{
    check_open(lua)->media.tone =
        (unsigned)clamp_i64(luaL_checkinteger(lua, 1), 0, SOUND_SAMPLE_RATE / 2);
    return 0;
}

static int core_speech_status(lua_State *lua)
{
    const struct rtp_stream *stream = &check_open(lua)->media.stream;
    if (!stream->audio)
        return luaL_error(lua, "the call has no speech path");
    const struct sound sound = umts_audio_measure(stream->audio);
    struct fields *status = &controller_of(lua)->fields;
    fields_clear(status);
    fields_set_number(status, "good_frames", stream->good_frames);
    fields_set_number(status, "bad_packets", stream->bad_packets);
    if (sound.kind == SOUND_TONE)
        fields_set_number(status, "tone", sound.frequency);
    values_push_fields(lua, status);
    return 1;
}

void api_open_ims(lua_State *lua, struct controller *controller)
{
    static const luaL_Reg functions[] = {
        {"ims_open", core_ims_open},
        {"ims_close", core_ims_close},
        {"sip_field_kind", core_sip_field_kind},
        {"sip_send", core_sip_send},
        {"sip_nonce", core_sip_nonce},
        {"sip_auts", core_sip_auts},
        {"sip_digest", core_sip_digest},
        {"sip_protect", core_sip_protect},
        {"speech_connect", core_speech_connect},
        {"speech_play", core_speech_play},
        {"speech_status", core_speech_status},
        {NULL, NULL},
    };
    lua_pushlightuserdata(lua, controller);
    luaL_setfuncs(lua, functions, 1);
}
