#include "daemon/handset/port.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum {
    CONNECT_WAIT_MS = 100
};

struct port {
    struct event_base *base;
    const struct config_handset *handset;
    port_reader *reader;
    void *context;
    int fd;
    struct event *readable;
};

struct port *port_create(struct event_base *base, const struct config_handset *handset,
                         port_reader *reader, void *context)
{
    struct port *port = must_alloc(sizeof(*port));
    *port = (struct port){base, handset, reader, context, .fd = -1};
    return port;
}

static void close_port(struct port *port)
{
    if (port->fd < 0)
        return;
    event_free(port->readable);
    /* A pseudo-terminal would stay exclusive for as long as its other end is open. */
    if (port->handset->control != CONTROL_VTY)
        ioctl(port->fd, TIOCNXCL);
    close(port->fd);
    port->fd = -1;
}

void port_destroy(struct port *port)
{
    if (port)
        close_port(port);
    free(port);
}

static speed_t speed_of(int baud)
{
    static const struct {
        int baud;
        speed_t speed;
    } speeds[] = {{9600, B9600},     {19200, B19200},   {38400, B38400},  {57600, B57600},
                  {230400, B230400}, {460800, B460800}, {921600, B921600}};
    for (size_t i = 0; i < ARRAY_LEN(speeds); i++) {
        if (speeds[i].baud == baud)
            return speeds[i].speed;
    }
    return B115200;
}

static int give_up(int fd, const char *name, struct error *error)
{
    const int status = error_set(error, "%s: %s", name, strerror(errno));
    if (fd >= 0)
        close(fd);
    return status;
}

/*
 * Another program's commands would abort ours, and it would take our answers. The lock keeps out
 * those that honour it, and the exclusive mode every other that is not privileged.
 */
static int open_serial(const struct config_handset *handset, struct error *error)
{
    struct termios settings;
    const int fd = open(handset->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0 ? errno == EBUSY : flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (fd >= 0)
            close(fd);
        return error_set(error, "%s is in use by another program, such as ModemManager",
                         handset->device);
    }
    if (fd < 0 || tcgetattr(fd, &settings) != 0)
        return give_up(fd, handset->device, error);
    cfmakeraw(&settings);
    cfsetspeed(&settings, speed_of(handset->baud));
    settings.c_cflag |= CLOCAL | CREAD;
    if (tcsetattr(fd, TCSAFLUSH, &settings) != 0 || ioctl(fd, TIOCEXCL) != 0)
        return give_up(fd, handset->device, error);
    return fd;
}

static int open_tcp(const struct config_handset *handset, struct error *error)
{
    char name[64];
    snprintf(name, sizeof(name), "%s:%d", handset->address, handset->port);
    struct sockaddr_in peer = {.sin_family = AF_INET, .sin_port = htons((uint16_t)handset->port)};
    if (inet_pton(AF_INET, handset->address, &peer.sin_addr) != 1)
        return error_set(error, "%s is not an IPv4 address", handset->address);

    const int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 ||
        (connect(fd, (struct sockaddr *)&peer, sizeof(peer)) != 0 && errno != EINPROGRESS))
        return give_up(fd, name, error);
    int failure = ETIMEDOUT;
    if (poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, CONNECT_WAIT_MS) == 1)
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &(socklen_t){sizeof(failure)});
    errno = failure;
    return failure ? give_up(fd, name, error) : fd;
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    struct port *port = context;
    char bytes[240];
    const ssize_t length = read(fd, bytes, sizeof(bytes));
    if (length < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (length <= 0)
        close_port(port);
    port->reader(port->context, bytes, length > 0 ? (size_t)length : 0);
}

int port_write(struct port *port, const char *bytes, size_t length, struct error *error)
{
    if (port->fd < 0) {
        const int fd = port->handset->control != CONTROL_VTY ? open_serial(port->handset, error)
                                                             : open_tcp(port->handset, error);
        if (fd < 0)
            return fd;
        port->fd = fd;
        port->readable = event_new(port->base, fd, EV_READ | EV_PERSIST, on_readable, port);
        event_add(port->readable, NULL);
    }
    const ssize_t written = write(port->fd, bytes, length);
    if (written == (ssize_t)length)
        return 0;
    const int status = error_set(error, "cannot write to the handset: %s",
                                 written < 0 ? strerror(errno) : "it takes no more");
    close_port(port);
    return status;
}
