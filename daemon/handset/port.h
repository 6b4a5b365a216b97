/*
 * The control port of a handset outside the process: a serial line or a TCP connection. It is
 * opened when first written to, and again after it has gone away, as a USB modem's does when the
 * modem loses power. A serial line is locked while it is open.
 */
#pragma once

#include <event2/event.h>

#include "config/config.h"

/* `length` 0 says that the port has gone away. */
typedef void port_reader(void *context, const char *bytes, size_t length);

struct port;

struct port *port_create(struct event_base *base, const struct config_handset *handset,
                         port_reader *reader, void *context);
void port_destroy(struct port *port);
int port_write(struct port *port, const char *bytes, size_t length, struct error *error);
